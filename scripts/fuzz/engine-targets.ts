import assert from "node:assert";
import { compressSync } from "snappy";
import { planOf } from "@/lib/aggregation/testing/scenario";
import { Simulation } from "@/lib/aggregation/testing/simulation";
import { parseQuery } from "@/lib/promql/parse";
import { mapQuery } from "@/lib/query/map-query";
import { encodeHistogram } from "@/lib/remote-write/native-histogram";
import { decodeWrite, encodeWriteMessage } from "@/lib/remote-write/write-request";
import { AGGREGATIONS } from "@/lib/rules/rule";
import { HOUR_MS, MINUTE_MS } from "@/lib/time/duration";
import { NOW_MS, textTarget, type Target } from "./target";

const WRITES_PER_AGGREGATOR = 500;

const PLAN = planOf(
  [
    { metric: "folded", drop_labels: ["pod"], aggregations: [...AGGREGATIONS] },
    { metric: "both", keep_labels: ["le"], aggregations: ["sum:counter"], ingest: true },
    { metric: "gone", match_type: "prefix", drop: true },
  ],
  {
    segmentLabel: "team",
    segments: [{ id: "a", name: "a", values: ["a"], fallbackToDefault: true, rules: [] }],
  },
);

const HISTOGRAM = encodeHistogram({
  timestampMs: NOW_MS,
  count: 6,
  sum: 9,
  schema: 3,
  zeroThreshold: 0.001,
  zeroCount: 1,
  positive: new Map([
    [1, 2],
    [9, 1],
  ]),
  negative: new Map([[-4, 2]]),
});

const WRITES = ["folded", "both", "gone", "raw"].flatMap((__name__) =>
  [false, true].map((delta) => {
    const labels = { __name__, cluster: "x", __replica__: "y", pod: "p", team: "a" };
    const samples = [{ timestampMs: NOW_MS, value: 1 }];
    return encodeWriteMessage({
      series: [
        { labels, samples, delta },
        { labels: { ...labels, team: "b" }, samples: [], histograms: [HISTOGRAM], delta },
      ],
    });
  }),
);

const QUERIES = [
  'sum by (team) (rate(folded{team=~"a|b"}[5m] offset 1h)) / on (team) count(folded @ end())',
  "histogram_quantile(0.9, sum by (le) (increase(both[1h:1m]))) or avg without (pod) (folded)",
  'max(max_over_time({__name__=~"fold.*",pod="p"}[2m])) > absent(gone_total) or topk(2, raw)',
];

let simulation: Simulation;
let writes = 0;

/** An aggregator takes many inputs, so a finding may need those before it, which the seed repeats. */
function aggregate(message: Buffer): void {
  if (writes++ % WRITES_PER_AGGREGATOR === 0) {
    if (simulation) checkOutput(simulation);
    simulation = new Simulation({ startMs: NOW_MS - HOUR_MS, plan: PLAN, tickMs: MINUTE_MS });
    simulation.advanceTo(NOW_MS);
  }
  simulation.writeBody(compressSync(message));
}

/** Whatever was taken must survive a checkpoint, and leave as messages that a library can read. */
function checkOutput(finished: Simulation): void {
  finished.reload();
  finished.advanceTo(NOW_MS + HOUR_MS);
  for (const body of finished.takeBodies()) decodeWrite(body);
}

async function map(text: string): Promise<void> {
  const times = { startMs: NOW_MS - 2 * HOUR_MS, endMs: NOW_MS, stepMs: MINUTE_MS };
  const { query } = await mapQuery(parseQuery(text), times, {
    history: [{ plan: PLAN, effectiveAtMs: NOW_MS - HOUR_MS }],
    progress: { publishedThroughMs: NOW_MS - MINUTE_MS, gaps: [] },
    nowMs: NOW_MS,
    form: "raw",
    probe: async () => ["folded", "raw"],
  });
  // What is added can take a query past our own limits, which the store does not have.
  if (query && text.length < 1000) assert.doesNotThrow(() => parseQuery(query));
}

export const ENGINE_TARGETS: Record<string, Target> = {
  aggregator: { seeds: WRITES, run: aggregate },
  mapping: textTarget(QUERIES, map),
};
