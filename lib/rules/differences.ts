import type { Rule } from "./rule";

/** One metric's rule in two rule sets. Undefined is no rule. */
export interface RuleDifference {
  metric: string;
  from: Rule | undefined;
  to: Rule | undefined;
}

/** The rules that were added or changed, in their order, and then those that were removed. */
export function listDifferences(before: readonly Rule[], after: readonly Rule[]): RuleDifference[] {
  const [was, is] = [before, after].map(byMetric);
  return [...new Set([...is.keys(), ...was.keys()])]
    .map((metric) => ({ metric, from: was.get(metric), to: is.get(metric) }))
    .filter(({ from, to }) => !isSameRule(from, to));
}

/** A changed rule keeps its place, and a new one goes last. */
export function withDifferences(
  rules: readonly Rule[],
  differences: ReadonlyArray<Pick<RuleDifference, "metric" | "to">>,
): Rule[] {
  const changed = byMetric(rules);
  for (const { metric, to } of differences) {
    if (to) changed.set(metric, to);
    else changed.delete(metric);
  }
  return [...changed.values()];
}

/** Brings what they changed since `base` into mine. Where both changed a rule, mine stays. */
export function mergeRules(
  base: readonly Rule[],
  mine: readonly Rule[],
  theirs: readonly Rule[],
): Rule[] {
  const touched = new Set(listDifferences(base, mine).map(({ metric }) => metric));
  const undisputed = listDifferences(base, theirs).filter(({ metric }) => !touched.has(metric));
  return withDifferences(mine, undisputed);
}

/** Whatever the order of their fields. */
export function isSameRule(one: Rule | undefined, other: Rule | undefined): boolean {
  if (one === other || !one || !other) return one === other;
  const fields = Object.keys({ ...one, ...other });
  return JSON.stringify(one, fields) === JSON.stringify(other, fields);
}

function byMetric(rules: readonly Rule[]): Map<string, Rule> {
  return new Map(rules.map((rule) => [rule.metric, rule]));
}
