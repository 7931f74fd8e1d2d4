import type { Rule } from "./rule";

/** JSON with one field on each line, which reads and compares better than one label on each. */
export function formatRule(rule: Rule): string {
  const fields = Object.entries(rule).map(([name, value]) => {
    const text = Array.isArray(value)
      ? `[${value.map((item) => JSON.stringify(item)).join(", ")}]`
      : JSON.stringify(value);
    return `  "${name}": ${text}`;
  });
  return `{\n${fields.join(",\n")}\n}`;
}

export function formatRules(rules: readonly Rule[]): string {
  if (rules.length === 0) return "[]\n";
  return `[\n  ${rules.map(formatRule).join(",\n").replaceAll("\n", "\n  ")}\n]\n`;
}

/** Puts the rules that `model` has too in its order and the new ones last, for a small diff. */
export function orderLike(model: readonly Rule[], rules: readonly Rule[]): Rule[] {
  const positions = new Map(model.map(({ metric }, position) => [metric, position]));
  const positionOf = ({ metric }: Rule): number => positions.get(metric) ?? model.length;
  return rules.toSorted((one, other) => positionOf(one) - positionOf(other));
}
