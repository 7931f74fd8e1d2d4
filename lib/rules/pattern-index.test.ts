import fc from "fast-check";
import { expect, test } from "vitest";
import { PatternIndex } from "./pattern-index";
import { isPatternRule, matchesMetric } from "./rule";

const name = fc.string({ unit: fc.constantFrom("a", "b"), maxLength: 4 });
const rule = fc.record({ metric: name, match_type: fc.constantFrom("exact", "prefix", "suffix") });

test("finds the rule that trying each in turn would", () => {
  fc.assert(
    fc.property(fc.array(rule), name, (rules, metric) => {
      const first = rules.find((each) => isPatternRule(each) && matchesMetric(each, metric));
      expect(new PatternIndex(rules).find(metric)).toBe(first);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
