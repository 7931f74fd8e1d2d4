import fc from "fast-check";
import { expect, it } from "vitest";
import { InventoryBuilder } from "@/lib/inventory/inventory-builder";
import { parseQuery } from "@/lib/promql/parse";
import { mapQuery } from "@/lib/query/map-query";
import { generatedQueries } from "@/lib/query/testing/generated-queries";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/time/duration";
import { recommend } from "./recommend";
import { NO_PROTECTIONS } from "./recommendation";
import { toPlainRules } from "./wire";

const LABELS_BY_METRIC = {
  requests_total: [{ code: "200" }, { code: "500" }],
  jobs_total: [{}, { zone: "z1" }],
  latency_bucket: [{ le: "1" }, { le: "+Inf" }],
  memory_bytes: [{ zone: "z0" }, { zone: "z1" }],
  queue_length: [{ zone: "z0" }, { zone: "z1" }],
  debug_level: [{}, { code: "200" }],
};
const METRICS = Object.keys(LABELS_BY_METRIC);

function buildInventory() {
  const builder = new InventoryBuilder();
  for (const [metric, variants] of Object.entries(LABELS_BY_METRIC)) {
    if (!/_total|_bucket/.test(metric)) {
      builder.describe({ family: metric, type: "gauge", help: "", unit: "" });
    }
    for (const team of ["a", "b", "c", "d"]) {
      for (let pod = 0; pod < 50; pod++) {
        for (const labels of variants) {
          builder.add({ __name__: metric, team, pod: team + pod, ...labels });
        }
      }
    }
  }
  return builder.build();
}

const rule = fc.record(
  {
    metric: fc.constantFrom(...METRICS),
    drop_labels: fc.subarray(["pod", "team"], { minLength: 1 }),
    aggregations: fc.subarray(["sum", "count", "min", "max", "sum:counter"], { minLength: 1 }),
    aggregation_interval: fc.constantFrom("30s", "5m"),
  },
  { requiredKeys: ["metric", "drop_labels", "aggregations"] },
);
const pattern = fc.constant({ metric: "_total", match_type: "suffix", drop: true });
const rules = fc.uniqueArray(fc.oneof({ arbitrary: rule, weight: 8 }, pattern), {
  selector: ({ metric }) => metric,
  maxLength: 3,
});
const segment = (id, values) =>
  fc.record({
    id: fc.constant(id),
    name: fc.constant(id),
    values: fc.constant(values),
    fallbackToDefault: fc.boolean(),
    rules,
  });
const plans = fc
  .tuple(rules, fc.oneof(fc.constant([]), fc.tuple(segment("A", ["a"]), segment("B", ["b", "d"]))))
  .map(([defaultRules, segments]) => ({
    version: 1,
    segmentLabel: segments.length > 0 ? "team" : null,
    segments,
    defaultRules,
  }));

it("maps any recorded query without a warning once the recommendations are applied", async () => {
  const inventory = buildInventory();
  let readsOutputs = 0;

  const queries = fc.array(generatedQueries(), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(queries, plans, async (texts, before) => {
    const usages = texts.map((query) => ({
      kind: "query",
      source: "",
      place: "",
      count: 1,
      query,
    }));
    const verdicts = recommend({ inventory, plan: before, usages, protections: NO_PROTECTIONS });
    const rulesOf = (id) => toPlainRules(verdicts.filter(({ segmentId }) => segmentId === id));
    const segments = before.segments.map((each) => ({ ...each, rules: rulesOf(each.id) }));
    const plan = { ...before, segments, defaultRules: rulesOf("default") };

    for (const query of texts) {
      const mapping = await mapQuery(
        parseQuery(query),
        { startMs: DAY_MS, endMs: DAY_MS + HOUR_MS, stepMs: MINUTE_MS },
        {
          history: [{ plan, effectiveAtMs: 0 }],
          progress: { publishedThroughMs: 2 * DAY_MS, gaps: [] },
          nowMs: 2 * DAY_MS,
          form: "raw",
          // A store in which every selector meets the outputs of every rule.
          probe: async () => ["pod,zone,code,team,le"],
        },
      );
      expect({ query, ...mapping }).toMatchObject({ refusal: undefined, warnings: [] });
      if (/__aggregation__="[a-z]/.test(mapping.query ?? "")) readsOutputs++;
    }
  });
  await fc.assert(property, {
    seed: Number(process.env.TEST_SEED ?? 5),
    numRuns: Number(process.env.TEST_QUERIES ?? 400),
  });
  expect(readsOutputs).toBeGreaterThan(400);
});
