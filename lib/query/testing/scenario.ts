import protobuf from "protobufjs";
import { Simulation } from "@/lib/aggregation/testing/simulation";
import { encodeWrite, type Series } from "@/lib/remote-write/write-request";
import type { AppliedPlan, Plan } from "@/lib/rules/plan";
import type { Rule } from "@/lib/rules/rule";
import { startPrometheus, type TestPrometheus } from "@/lib/testing/prometheus";
import { startVictoriaMetrics } from "@/lib/testing/victoria-metrics";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import { startQueryServer } from "./query-server";
import { sendWrite } from "./send-write";

const START_MS = Date.parse("2026-01-05T00:00:00Z");
export const MINUTES = 90;
const SCRAPE_MS = 15 * SECOND_MS;
const TEAMS = ["a", "b", "c", "d"];
const PODS_PER_TEAM = 20;
/** Each team replaces one pod this often: every 11 minutes. */
const SCRAPES_PER_REPLACEMENT = 44;

/** Unix seconds at this minute of the scenario. */
export const at = (minute: number) => (START_MS + minute * MINUTE_MS) / SECOND_MS;

const counter = (metric: string, fields: Partial<Rule> = {}): Rule => ({
  metric,
  drop_labels: ["pod"],
  aggregations: ["sum:counter"],
  ...fields,
});
const gauge = (metric: string, fields: Partial<Rule> = {}) =>
  counter(metric, { aggregations: ["sum", "count", "min", "max"], ...fields });

const LATENCY: Rule = {
  metric: "latency_",
  match_type: "prefix",
  keep_labels: ["le", "team"],
  aggregations: ["sum:counter"],
  aggregation_interval: "30s",
  aggregation_delay: "30s",
};
const COARSE_MEMORY = gauge("memory_bytes", {
  drop_labels: ["pod", "zone"],
  aggregations: ["sum", "count"],
});

/** Segment A stands alone, segment B falls back to the default rules. */
function plan(version: number, defaultRules: Rule[], rulesOfA: Rule[], valuesOfB = ["b"]): Plan {
  const segments = [
    { id: "A", name: "alpha", values: ["a"], fallbackToDefault: false, rules: rulesOfA },
    { id: "B", name: "beta", values: valuesOfB, fallbackToDefault: true, rules: [] },
  ];
  return { version, segmentLabel: "team", segments, defaultRules };
}

/** By the second at which each takes effect, which is never a window's end. */
const PLANS = new Map([
  [
    10 * 60 + 7,
    plan(
      2,
      [
        counter("requests_total"),
        counter("jobs_total"),
        LATENCY,
        gauge("memory_bytes"),
        gauge("queue_length", { ingest: true }),
      ],
      [counter("requests_total", { drop_labels: ["pod", "team"] })],
    ),
  ],
  [
    30 * 60 + 22,
    plan(
      3,
      [
        counter("requests_total"),
        counter("jobs_total"),
        LATENCY,
        COARSE_MEMORY,
        gauge("queue_length"),
      ],
      [gauge("memory_bytes")],
    ),
  ],
  [
    50 * 60 + 41,
    plan(
      4,
      [counter("jobs_total"), LATENCY, COARSE_MEMORY, { metric: "debug_level", drop: true }],
      [gauge("memory_bytes")],
      ["b", "d"],
    ),
  ],
  [
    70 * 60 + 3,
    plan(5, [LATENCY, COARSE_MEMORY, counter("jobs_total", { ingest: true })], [], ["b", "d"]),
  ],
]);

/**
 * One scrape of one pod. Each counter grows at a rate of its own, give or take 2%, and resets.
 * Only `jobs_total` and `memory_bytes` change their `pod` label when a pod is replaced.
 */
function scrape(teamIndex: number, slot: number, round: number, timestampMs: number): Series[] {
  const team = TEAMS[teamIndex];
  const zone = `z${slot % 2}`;
  const series = (name: string, labels: object, value: number | "stale"): Series => ({
    labels: { __name__: name, team, pod: `${team}${slot}`, ...labels },
    samples: [{ timestampMs, value }],
  });
  const pace = (teamIndex + 1) ** 2 * (20 + slot);
  const wobble = ((round * 31 + slot * 17) % 11) / 500;
  const sinceReset = 1 + ((round + slot * 7) % 97) + wobble;

  const replacedAt = (slot + 1) * SCRAPES_PER_REPLACEMENT + teamIndex * 5;
  const pod = `${team}${slot}${round >= replacedAt ? "-new" : ""}`;
  const age = round >= replacedAt ? round - replacedAt : round + 1000;
  const ended = [series("jobs_total", {}, "stale"), series("memory_bytes", { zone }, "stale")];

  return [
    series("requests_total", { code: "200" }, sinceReset * pace * 9),
    series("requests_total", { code: "500" }, sinceReset * pace),
    ...["0.1", "1", "+Inf"].map((le, index) =>
      series("latency_bucket", { le }, sinceReset * pace * [6, 9, 10][index]),
    ),
    series("jobs_total", { pod }, age * pace),
    series(
      "memory_bytes",
      { pod, zone },
      1000 + ((round * 37 + slot * 101 + teamIndex * 13) % 500),
    ),
    series("queue_length", { zone }, (round * 3 + slot) % 17),
    series("debug_level", {}, 1),
    ...(round === replacedAt ? ended : []),
    ...(slot === 0 ? [series("team_info", { owner: teamIndex < 2 ? "web" : "data" }, 1)] : []),
    ...(slot === 0 && team === "c" ? [nativeHistogram(round, timestampMs)] : []),
  ];
}

/** A histogram whose observations all fall into the zero bucket. */
function nativeHistogram(count: number, timestampMs: number): Series {
  const [COUNT, ZERO_COUNT, TIMESTAMP] = [1, 6, 15].map((field) => field << 3);
  const writer = protobuf.Writer.create()
    .uint32(COUNT)
    .uint64(count)
    .uint32(ZERO_COUNT)
    .uint64(count);
  const histograms = [writer.uint32(TIMESTAMP).int64(timestampMs).finish()];
  return { labels: { __name__: "latency_native", team: "c", pod: "c0" }, samples: [], histograms };
}

/** Prometheus, unless TEST_VICTORIAMETRICS names that store's binary. */
async function startStore(): Promise<TestPrometheus & { flush?(): Promise<void> }> {
  const binary = process.env.TEST_VICTORIAMETRICS;
  return binary ? startVictoriaMetrics(binary) : startPrometheus();
}

/** Sends the same 90 minutes to one store directly and to another through the aggregator. */
export async function playScenario(plans = PLANS) {
  const direct = await startStore();
  const store = await startStore();
  const history: AppliedPlan[] = [{ plan: plan(1, [], []), effectiveAtMs: START_MS }];
  const simulation = new Simulation({ startMs: START_MS, plan: history[0].plan });

  let unsent: Series[] = [];
  for (let second = 0; second < MINUTES * 60 + 20; second++) {
    const nowMs = START_MS + second * SECOND_MS;
    simulation.advanceTo(nowMs);
    const next = plans.get(second);
    if (next) history.push({ plan: next, effectiveAtMs: simulation.applyPlan(next).effectiveAtMs });

    // Pods are scraped at four phases of the interval, and a sample takes a moment to arrive.
    const round = Math.floor((second * SECOND_MS) / SCRAPE_MS);
    const slots = [...Array(PODS_PER_TEAM).keys()].filter(
      (slot) => 2 + (slot % 4) * 4 === second % 15,
    );
    const series = TEAMS.flatMap((_, team) =>
      slots.flatMap((slot) => scrape(team, slot, round, nowMs - 300)),
    );
    if (series.length > 0) simulation.write(series);
    unsent.push(...series);

    if (second % 60 === 19) {
      await sendWrite(direct.writeUrl, encodeWrite({ series: unsent }));
      unsent = [];
      for (const body of simulation.takeBodies()) await sendWrite(store.writeUrl, body);
    }
  }
  await Promise.all([direct.flush?.(), store.flush?.()]);

  const sources = {
    queryUrl: store.url,
    history: () => history,
    progress: () => simulation.progress(),
    clock: () => simulation.nowMs,
  };
  const metricfold = await startQueryServer(sources);
  const stop = () => Promise.all([metricfold.stop(), direct.stop(), store.stop()]);
  return { direct, store, metricfold, sources, stop };
}
