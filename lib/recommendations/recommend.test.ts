import { describe, expect, it } from "vitest";
import { InventoryBuilder } from "@/lib/inventory/inventory-builder";
import { EMPTY_PLAN } from "@/lib/rules/plan";
import { recommend } from "./recommend";
import { NO_PROTECTIONS } from "./recommendation";
import { toPlainRules, toVerbose } from "./wire";

const METRIC = "requests_total";
const BY_CODE = `sum by (code) (rate(${METRIC}[5m]))`;
const CODE_RULE = { metric: METRIC, drop_labels: ["pod", "team"], aggregations: ["sum:counter"] };

/** Judges one metric with a series for each of 2 teams, 2 codes and `pods` pods. */
function judge({
  metric = METRIC,
  type,
  pods = 50,
  extra = {},
  usages = ["another_metric"],
  rules = [],
  plan,
  protections,
} = {}) {
  const builder = new InventoryBuilder();
  for (const team of ["a", "b"]) {
    for (const code of ["200", "500"]) {
      for (let pod = 0; pod < pods; pod++) {
        builder.add({ __name__: metric, team, code, pod: `p${pod}`, ...extra });
      }
    }
  }
  if (type) builder.describe({ family: metric, type, help: "", unit: "" });
  return recommend({
    inventory: builder.build(),
    plan: { ...EMPTY_PLAN, defaultRules: rules, ...plan },
    usages: usages.map((usage) => {
      const fields = typeof usage === "string" ? { query: usage } : usage;
      return { kind: "query", source: "", place: "", count: 1, ...fields };
    }),
    protections: { ...NO_PROTECTIONS, ...protections },
  });
}

const dashboard = (query) => ({ kind: "dashboard", place: "Shop › Load", query });
const segmentA = (fields) => ({
  segmentLabel: "team",
  segments: [{ id: "A", name: "a", values: ["a"], fallbackToDefault: false, rules: [], ...fields }],
});

describe("a metric without a rule", () => {
  it("keeps what its usages need, with counts and evidence", () => {
    const verdicts = judge({
      usages: [{ query: BY_CODE, count: 3 }, dashboard(`${BY_CODE} / ${BY_CODE}`)],
    });
    expect(toVerbose(verdicts)).toEqual([
      {
        ...CODE_RULE,
        recommended_action: "add",
        kept_labels: ["code"],
        usages_in_rules: 0,
        usages_in_queries: 3,
        usages_in_dashboards: 1,
        raw_series_count: 200,
        current_series_count: 200,
        recommended_series_count: 2,
        total_series_before_aggregation: 200,
        total_series_after_aggregation: 2,
      },
    ]);
    expect(verdicts[0].keptLabels).toEqual([
      { name: "code", cardinality: 2, keptFor: "usage", holders: 2, seriesCost: 1 },
    ]);
    expect(verdicts[0].evidence).toMatchObject([
      { place: "Shop › Load", labels: ["code"] },
      { count: 3 },
    ]);
  });

  it.each([
    ["an unused gauge", { metric: "load", type: "gauge" }, { aggregations: ["sum", "count"] }],
    [
      "a gauge told by its usage",
      { metric: "load", usages: ["max(load)"] },
      { aggregations: ["max"] },
    ],
    [
      "buckets",
      { metric: "a_bucket", extra: { le: "1" } },
      { drop_labels: ["code", "pod", "team"] },
    ],
    ["without", { usages: [`sum without (pod) (rate(${METRIC}[5m]))`] }, { drop_labels: ["pod"] }],
    [
      "variables",
      { usages: [dashboard(`sum(rate(${METRIC}{team=~"$team"}[$__rate_interval]))`)] },
      { drop_labels: ["code", "pod"], aggregation_interval: "30s", aggregation_delay: "1m" },
    ],
    [
      "ignored queries",
      {
        usages: [
          `${METRIC}{__ignore_usage__=""}`,
          '{team="a"}',
          '{__name__=~".+"}',
          dashboard("$metric"),
        ],
      },
      { drop_labels: ["code", "pod", "team"] },
    ],
    [
      "keep_labels and exemptions",
      {
        protections: {
          keepLabels: ["team"],
          exemptions: [
            { segmentId: "default", metric: "_total", match_type: "suffix", keep_labels: ["code"] },
          ],
        },
      },
      { drop_labels: ["pod"] },
    ],
  ])("gets the rule for %s", (_name, input, rule) => {
    expect(judge(input)).toMatchObject([{ action: "add", rule }]);
  });

  it.each([
    ["used-in-rule", { usages: [{ kind: "rule", query: BY_CODE }] }],
    ["no-usage", { usages: [] }],
    ["needs-every-label", { usages: [dashboard("sum(requests_${kind})")] }],
    ["too-few-series", { pods: 24 }],
    ["needs-every-label", { usages: [METRIC] }],
    ["needs-every-label", { usages: ['sum({__name__=~"req.*"})'] }],
    ["needs-every-label", { usages: [dashboard(`sum by ($group) (${METRIC})`)] }],
    ["not-associative", { usages: [`stddev(${METRIC})`] }],
    ["range-too-short", { usages: [`sum(rate(${METRIC}[1s]))`] }],
    ["unparsed-query", { usages: [`sum(${METRIC}`] }],
    ["summary", { metric: "latency", type: "summary" }],
    ["unknown-type", { metric: "thread_count" }],
    ["no-saving", { usages: [`avg by (pod, code) (${METRIC})`] }],
    ["exempt", { protections: { exemptions: [{ segmentId: "default", metric: METRIC }] } }],
  ])("is not a candidate: %s", (reason, input) => {
    const verdicts = judge(input);
    expect(verdicts).toMatchObject([{ action: "none", reason }]);
    expect([...toPlainRules(verdicts), ...toVerbose(verdicts)]).toEqual([]);
  });
});

describe("an existing rule", () => {
  const byTeam = `sum by (team) (rate(${METRIC}[5m]))`;

  it.each([
    ["keep", "that fits", CODE_RULE, [BY_CODE]],
    ["keep", "that drops an unused metric", { metric: METRIC, drop: true }, ["another_metric"]],
    ["keep", "on trial", { ...CODE_RULE, ingest: true }, [METRIC]],
    ["update", "that lacks a label", CODE_RULE, [BY_CODE, byTeam]],
    ["update", "that lacks an aggregation", CODE_RULE, [BY_CODE, `count(${METRIC})`]],
    ["update", "that keeps an unused label", { ...CODE_RULE, drop_labels: ["team"] }, [BY_CODE]],
    ["keep", "while no usage is known", { ...CODE_RULE, drop_labels: ["team"] }, []],
    [
      "remove",
      "on trial that an alert reads",
      { ...CODE_RULE, ingest: true },
      [{ kind: "rule", query: BY_CODE }],
    ],
    ["remove", "on a metric that is read raw", CODE_RULE, [METRIC]],
    ["remove", "on a metric that an alert reads", CODE_RULE, [{ kind: "rule", query: BY_CODE }]],
  ])("%s for one %s", (action, _name, rule, usages) => {
    const verdicts = judge({ rules: [rule], usages });
    expect(toVerbose(verdicts)).toMatchObject([{ metric: METRIC, recommended_action: action }]);
    expect(toPlainRules(verdicts)).toHaveLength(action === "remove" ? 0 : 1);
  });

  it.each([
    [["team"], "update"],
    [["team", "pod"], "remove"],
  ])("gives back the protected labels %j", (keepLabels, action) => {
    const input = { rules: [CODE_RULE], usages: [BY_CODE], protections: { keepLabels } };
    expect(judge(input)).toMatchObject([{ action }]);
  });

  it("keeps prefix rules in order, and overrides one that breaks a usage", () => {
    const rules = ["zz", "req"].map((metric) => ({ ...CODE_RULE, metric, match_type: "prefix" }));
    expect(toPlainRules(judge({ rules, usages: [BY_CODE] }))).toEqual(rules);
    expect(toPlainRules(judge({ rules, usages: [METRIC] }))).toMatchObject([
      ...rules,
      { metric: METRIC, ingest: true },
    ]);
  });
});

describe("segments", () => {
  const rawInA = `${METRIC}{team="a"}`;
  const actions = (input) => Object.fromEntries(judge(input).map((v) => [v.segmentId, v.action]));

  it("lets a query that is confined to one segment hold back no other", () => {
    expect(judge({ plan: segmentA(), usages: [rawInA] })).toMatchObject([
      { segmentId: "default", rule: { drop_labels: ["code", "pod"] }, series: { received: 100 } },
      { segmentId: "A", action: "none" },
    ]);
  });

  it("judges the default rule by the usage of a segment that falls back to it", () => {
    const plan = segmentA({ fallbackToDefault: true });
    expect(actions({ plan, usages: [rawInA] })).toEqual({ default: "none", A: "none" });
    expect(actions({ plan, usages: [rawInA], rules: [CODE_RULE] })).toEqual({
      default: "remove",
      A: "none",
    });
  });

  it("removes a segment's rule only if the default rule is safe", () => {
    const plan = segmentA({ fallbackToDefault: true, rules: [CODE_RULE] });
    expect(actions({ plan, usages: [rawInA] })).toEqual({ default: "none", A: "remove" });
    expect(judge({ plan, usages: [rawInA], rules: [CODE_RULE] })[1]).toMatchObject({
      action: "update",
      rule: { ingest: true },
    });
  });
});
