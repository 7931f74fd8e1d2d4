import type { Rule } from "./rule";

/** A rule list as new rules and runs of the list before it, so a small change is small to store. */
export type RulePatch = Array<Rule | [start: number, count: number]>;

export function diffRules(before: readonly Rule[], after: readonly Rule[]): RulePatch {
  const positions = new Map(before.map((rule, position) => [rule.metric, position]));
  const patch: RulePatch = [];
  for (const rule of after) {
    const position = positions.get(rule.metric);
    const last = patch.at(-1);
    if (position === undefined || !isSpelledAlike(before[position], rule)) patch.push(rule);
    else if (Array.isArray(last) && last[0] + last[1] === position) last[1]++;
    else patch.push([position, 1]);
  }
  return patch;
}

/** The result shares its unchanged rules with `before`. */
export function applyPatch(before: readonly Rule[], patch: RulePatch): Rule[] {
  return patch.flatMap((piece) =>
    Array.isArray(piece) ? before.slice(piece[0], piece[0] + piece[1]) : piece,
  );
}

function isSpelledAlike(one: Rule | undefined, other: Rule | undefined): boolean {
  return one === other || JSON.stringify(one) === JSON.stringify(other);
}
