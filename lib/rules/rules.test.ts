import fc from "fast-check";
import { expect, test } from "vitest";
import { formatRules } from "./format-rules";
import { checkRules, parseRules } from "./parse-rules";
import { applyPatch, diffRules } from "./rule-patch";

const RULE = { metric: "m", drop_labels: ["pod"], aggregations: ["sum"] };
const SEEDED = { seed: 1, numRuns: 300 };

test.each([
  [{ ...RULE, aggregations: ["avg"] }, 'aggregations[0] is "avg"; use one of sum, count'],
  [
    { ...RULE, aggregation_interval: "10m" },
    'aggregation_interval is "10m"; use a duration from 1s to 5m',
  ],
  [{ ...RULE, keep_labels: ["job"] }, "drop_labels and keep_labels are both set"],
  [{ ...RULE, drop: true }, "drop is true, so drop_labels has no effect"],
  [{ metric: "m", aggregations: ["sum"] }, "no labels are named"],
  [{ ...RULE, drop_labels: ["a,b"] }, "use one label name"],
  [{ ...RULE, metric: undefined }, "metric is missing"],
  ["m", "use an object"],
])("%j is refused", (rule, problem) => {
  expect(checkRules([rule]).problems[0]).toContain(problem);
});

test("a metric has one rule, whatever its match type", () => {
  expect(() => parseRules([RULE, { ...RULE, match_type: "prefix" }])).toThrow("same as in rule 1");
});

test("a verbose recommendation uploads as its rule, unless it advises removal", () => {
  const add = { ...RULE, recommended_action: "add", kept_labels: ["job"], usages_in_rules: 0 };
  expect(parseRules([add, { ...RULE, metric: "old", recommended_action: "remove" }])).toEqual([
    RULE,
  ]);
});

test("any JSON is either taken or explained", () => {
  fc.assert(
    fc.property(fc.array(fc.jsonValue()), (upload) => {
      const { rules, problems } = checkRules(upload);
      return problems.length > 0 || rules.length === upload.length;
    }),
    SEEDED,
  );
});

const ruleSets = fc.uniqueArray(
  fc.record(
    {
      metric: fc.constantFrom(..."abcdefgh"),
      drop_labels: fc.array(fc.string(), { maxLength: 1 }),
    },
    { noNullPrototype: true },
  ),
  { selector: ({ metric }) => metric },
);

test("a patch turns any rule set into any other", () => {
  fc.assert(
    fc.property(ruleSets, ruleSets, (before, after) => {
      expect(applyPatch(before, diffRules(before, after))).toEqual(after);
    }),
    SEEDED,
  );
});

test("formatted rules are the same rules", () => {
  fc.assert(
    fc.property(ruleSets, (rules) => void expect(JSON.parse(formatRules(rules))).toEqual(rules)),
    SEEDED,
  );
});
