import { describe, expect, it } from "vitest";
import { InventoryBuilder } from "@/lib/inventory/inventory-builder";
import { EMPTY_PLAN } from "@/lib/rules/plan";
import { analyzeUsage } from "@/lib/usage/analyze-usage";
import { assessImpact, findBroken, findReaders } from "./assess";

const BY_CODE = "sum by (code) (rate(requests_total[5m]))";
const BY_POD = "sum by (pod) (rate(requests_total[5m]))";
const RULE = { metric: "requests_total", drop_labels: ["pod"], aggregations: ["sum:counter"] };

/** 40 series: 2 teams, 2 codes and 10 pods. */
function knowing(...usages) {
  const builder = new InventoryBuilder();
  for (const team of ["a", "b"]) {
    for (const code of ["200", "500"]) {
      for (let pod = 0; pod < 10; pod++) {
        builder.add({ __name__: "requests_total", team, code, pod: `p${pod}` });
      }
    }
  }
  return {
    inventory: builder.build(),
    analyze: (usage) => analyzeUsage(usage),
    usages: usages.map((usage) => {
      const fields = typeof usage === "string" ? { query: usage } : usage;
      return { kind: "query", source: "", place: "", count: 1, ...fields };
    }),
  };
}

const planOf = (...defaultRules) => ({ ...EMPTY_PLAN, defaultRules });
const withTeamA = (plan, fields) => ({
  ...plan,
  segmentLabel: "team",
  segments: [{ id: "A", name: "a", values: ["a"], fallbackToDefault: false, rules: [], ...fields }],
});

describe("the impact of a change", () => {
  it("counts the series before and after, and names only what breaks", () => {
    expect(assessImpact(knowing(BY_CODE, BY_POD), EMPTY_PLAN, planOf(RULE))).toMatchObject({
      series: { before: 40, after: 4 },
      usageCount: 2,
      brokenCount: 1,
      broken: [{ query: BY_POD, reason: "The rule lacks the label pod, which the query needs." }],
    });
  });

  it.each([
    ["a missing aggregation", RULE, "max(requests_total)", "the aggregation max"],
    ["a short range", RULE, "sum(rate(requests_total[1m]))", "an interval of 30s or less"],
    ["a raw selector", RULE, "requests_total", "no raw series"],
    ["a query that does not parse", RULE, "sum(requests_total", "it does not parse"],
    ["a dropped metric", { metric: "requests_total", drop: true }, BY_CODE, "drops the metric"],
    ["a prefix rule", { ...RULE, metric: "req", match_type: "prefix" }, BY_POD, "the label pod"],
    ["a late alert", RULE, { kind: "rule", query: BY_CODE }, "delays the samples"],
    ["an alert on two forms", { ...RULE, ingest: true }, { kind: "rule", query: BY_CODE }, "both"],
    [
      "a metric without series",
      { metric: "gone", keep_labels: ["job"], aggregations: ["sum"] },
      "sum by (pod) (gone)",
      "the label pod",
    ],
  ])("finds %s", (_name, rule, usage, cause) => {
    const { broken } = assessImpact(knowing(usage), EMPTY_PLAN, planOf(rule));
    expect(broken.map(({ reason }) => reason)).toEqual([expect.stringContaining(cause)]);
  });

  it("does not blame a change for what was broken before, and counts what it mends", () => {
    const finer = planOf({ ...RULE, aggregation_interval: "30s" });
    const impact = assessImpact(
      knowing(BY_POD, "sum(rate(requests_total[1m]))"),
      planOf(RULE),
      finer,
    );
    expect(impact).toMatchObject({ brokenCount: 0, mendedCount: 1 });
  });

  it("follows a default rule into the segments that fall back to it, and no others", () => {
    const knowledge = knowing('sum by (pod) (rate(requests_total{team="a"}[5m]))');
    const impactWith = (fields) =>
      assessImpact(knowledge, withTeamA(EMPTY_PLAN, fields), withTeamA(planOf(RULE), fields));
    expect(impactWith({})).toMatchObject({ series: { before: 20, after: 2 }, brokenCount: 0 });
    expect(impactWith({ fallbackToDefault: true })).toMatchObject({
      series: { before: 40, after: 4 },
      broken: [{ segmentId: "A" }],
    });
  });
});

it("finds what the rules in force break", () => {
  expect(findBroken(knowing(BY_CODE, BY_POD), planOf(RULE))).toMatchObject([{ query: BY_POD }]);
});

it("lists the readers of one rule's series, dashboards first", () => {
  const panel = { kind: "dashboard", query: BY_POD };
  const knowledge = knowing(BY_CODE, 'sum(requests_total{team="b"})', "up", panel);
  const plan = withTeamA(EMPTY_PLAN, { rules: [RULE] });
  expect(findReaders(knowledge, plan, { segmentId: "A", metric: RULE.metric })).toMatchObject([
    { usage: panel, breakage: expect.stringContaining("pod") },
    { usage: { query: BY_CODE }, breakage: undefined },
  ]);
});

describe("the impact of a change of segments", () => {
  const ruled = planOf(RULE);
  const byCode = { ...withTeamA(ruled, { values: ["200"], rules: [RULE] }), segmentLabel: "code" };

  it.each([
    ["a new one that falls back", ruled, withTeamA(ruled, { fallbackToDefault: true }), 0, 0, 0],
    ["a new one that does not", ruled, withTeamA(ruled, {}), 4, 22, 0],
    ["a deleted one", withTeamA(ruled, {}), ruled, 22, 4, 1],
    [
      "a value that passes to one with a rule",
      withTeamA(EMPTY_PLAN, { values: ["c"], rules: [RULE] }),
      withTeamA(EMPTY_PLAN, { values: ["c", "a"], rules: [RULE] }),
      40,
      22,
      1,
    ],
    ["another label", withTeamA(ruled, {}), byCode, 22, 4, 1],
  ])("is found for %s", (_name, was, willBe, before, after, brokenCount) => {
    expect(assessImpact(knowing(BY_POD), was, willBe)).toMatchObject({
      series: { before, after },
      brokenCount,
    });
  });
});
