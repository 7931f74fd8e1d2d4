import fc from "fast-check";
import { expect, it } from "vitest";
import { listDifferences, mergeRules, withDifferences } from "./differences";

const dropping = (metric, label) => ({ metric, drop_labels: [label], aggregations: ["sum"] });
const ruleSets = fc.uniqueArray(
  fc
    .tuple(fc.constantFrom(..."abcde"), fc.constantFrom("pod", "node"))
    .map((pair) => dropping(...pair)),
  { selector: ({ metric }) => metric },
);

it("sees no difference in the order of fields", () => {
  expect(listDifferences([{ metric: "a", drop: true }], [{ drop: true, metric: "a" }])).toEqual([]);
});

it("turns one rule set into another by their differences", () => {
  const property = fc.property(ruleSets, ruleSets, (before, after) => {
    const changed = withDifferences(before, listDifferences(before, after));
    expect(new Set(changed)).toEqual(new Set(after));
  });
  fc.assert(property, { seed: 1 });
});

it("merges their changes into mine, and keeps mine where both changed a rule", () => {
  const base = [dropping("both", "a"), dropping("gone", "a")];
  const mine = [dropping("both", "mine"), dropping("gone", "a"), dropping("mine", "a")];
  const theirs = [dropping("both", "theirs"), dropping("theirs", "a")];
  expect(mergeRules(base, mine, theirs)).toEqual([mine[0], mine[2], theirs[1]]);
});
