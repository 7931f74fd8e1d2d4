import fc from "fast-check";
import { expect, test } from "vitest";
import { parseQuery } from "@/lib/promql/parse";
import { EMPTY_PLAN, PlanIndex } from "@/lib/rules/plan";
import { erasOf, rulesOf } from "./eras";
import { mapQuery } from "./map-query";
import { hasEverHadRule } from "./plan-steps";

const METRICS = ["a_total", "a_bytes", "b_total", "c"];
const RULES = [
  ...METRICS.slice(0, 2).map((metric) => ({ metric })),
  { metric: "a_", match_type: "prefix" },
  { metric: "_total", match_type: "suffix" },
].map((rule, at) => ({ ...rule, drop_labels: [`label${at}`], aggregations: ["sum"] }));

const ruleLists = fc.shuffledSubarray(RULES);
const segments = fc.record({
  id: fc.constant("S"),
  name: fc.constant("s"),
  values: fc.constantFrom(["x"], ["x"], ["x"], ["y"]),
  fallbackToDefault: fc.constantFrom(true, true, true, false),
  rules: ruleLists,
});
const histories = fc
  .array(fc.tuple(ruleLists, fc.array(segments, { maxLength: 1 })), { minLength: 1, maxLength: 6 })
  .map((drawn) =>
    drawn.map(([defaultRules, segments], at) => ({
      plan: { version: at, segmentLabel: segments.length ? "team" : null, segments, defaultRules },
      effectiveAtMs: at === 0 ? -Infinity : at,
    })),
  );

function fatesOf(index, metric) {
  return ["x", "y", ""].map((team) => index?.ruleFor(metric, index.segmentOf(team)));
}

function contextOf(plans) {
  const history = plans.map((plan, at) => ({ plan, effectiveAtMs: 1e6 + at * 100 }));
  const progress = { publishedThroughMs: 1e7, gaps: [] };
  return { history, progress, nowMs: 1e7, form: "raw", probe: async () => ["m"] };
}

const TIMES = { startMs: 0, endMs: 9e6, stepMs: 60_000 };
const ruleOf = (metric) => ({ metric, drop_labels: ["pod"], aggregations: ["sum"] });

test("at any time, a metric's era has the rules of the plan in force", () => {
  const property = fc.property(histories, fc.constantFrom(...METRICS), (history, metric) => {
    const eras = erasOf(history, metric);
    const fates = history.map(({ plan }) => fatesOf(new PlanIndex(plan), metric));
    for (const [atMs, fate] of fates.entries()) {
      const era = eras.find(({ fromMs, toMs }) => fromMs <= atMs && atMs < toMs);
      expect(fatesOf(era?.index, metric)).toEqual(fate);
    }
    expect(hasEverHadRule(history, metric)).toBe(fates.flat().some(Boolean));

    const listed = history.flatMap(({ plan }) => [
      ...plan.defaultRules,
      ...plan.segments.flatMap(({ rules }) => rules),
    ]);
    expect(new Set(rulesOf(history))).toEqual(new Set(listed));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("rules that were written one at a time leave each metric two eras", () => {
  const rules = Array.from({ length: 300 }, (_, index) => ruleOf(`m${index}`));
  const { history } = contextOf(
    rules.map((_, at) => ({ ...EMPTY_PLAN, defaultRules: rules.slice(0, at + 1) })),
  );
  expect(erasOf(history, "m150").map(({ fromMs }) => fromMs)).toEqual([1e6, 1e6 + 150 * 100]);
  expect(erasOf(history, "other")).toEqual([]);
});

test("a query that would take too long to map is refused, unless no rule concerns it", async () => {
  const teams = Array.from({ length: 330 }, (_, index) => {
    const id = `t${index}`;
    return { id, name: id, values: [id], fallbackToDefault: true, rules: [] };
  });
  const defaultRules = [ruleOf("m")];
  const context = contextOf(
    teams.map((_, at) => {
      return { version: at, segmentLabel: "team", segments: teams.slice(0, at + 1), defaultRules };
    }),
  );
  await expect(mapQuery(parseQuery("sum(m)"), TIMES, context)).rejects.toMatchObject({
    status: 422,
    message: expect.stringContaining("ask for a shorter time"),
  });
  expect((await mapQuery(parseQuery("sum(raw)"), TIMES, context)).warnings).toEqual([]);
});
