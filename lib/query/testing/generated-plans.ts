import fc from "fast-check";
import type { Plan } from "@/lib/rules/plan";
import type { Rule } from "@/lib/rules/rule";

const GAUGE_AGGREGATIONS = ["sum", "count", "min", "max"] as const;

function ruleFor(metric: string): fc.Arbitrary<Rule[]> {
  const aggregating = fc.record({
    metric: fc.constant(metric),
    drop_labels: fc.constantFrom(["pod"], ["pod"], ["pod"], ["pod"], ["pod", "team"]),
    aggregations: fc.constant(
      /_total|_bucket/.test(metric) ? ["sum:counter"] : [...GAUGE_AGGREGATIONS],
    ),
    aggregation_interval: fc.constantFrom("1m", "1m", "30s"),
    ingest: fc.constantFrom(false, false, true),
  }) as fc.Arbitrary<Rule>;
  return fc.oneof(
    aggregating.map((rule) => [rule]),
    fc.constant([]),
  );
}

const rules = fc
  .tuple(
    ...["requests_total", "jobs_total", "latency_bucket", "memory_bytes", "queue_length"].map(
      ruleFor,
    ),
  )
  .map((lists) => lists.flat());

const BORDERS: Array<[string | null, string[][]]> = [
  [null, []],
  ["team", [["a"], ["b"]]],
  [
    "team",
    [
      ["a", "c"],
      ["b", "d"],
    ],
  ],
  ["zone", [["z1"]]],
];

const plans = fc
  .tuple(fc.constantFrom(...BORDERS), rules, fc.tuple(rules, rules), fc.boolean())
  .map(([[segmentLabel, territories], defaultRules, segmentRules, fallbackToDefault]) => ({
    segmentLabel,
    defaultRules,
    segments: territories.map((values, index) => {
      return {
        id: `S${index}`,
        name: `s${index}`,
        values,
        fallbackToDefault,
        rules: segmentRules[index],
      };
    }),
  }));

/** Seconds between changes: some come within one window, and some on a window's end. */
const pauses = fc.constantFrom(1, 20, 60, 100, 900, 1020, 1139);

/** Plans for the scenario's metrics, by the second at which each takes effect. */
export function generatedHistory(seed: number): Map<number, Plan> {
  let second = 8 * 60;
  const changes = fc.sample(fc.tuple(pauses, plans), { seed, numRuns: 10, unbiased: true });
  return new Map(
    changes.map(([pause, plan], index) => [(second += pause), { ...plan, version: index + 2 }]),
  );
}
