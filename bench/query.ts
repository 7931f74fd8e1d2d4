import { Simulation } from "@/lib/aggregation/testing/simulation";
import { HttpClient } from "@/lib/http-client/http-client";
import { startQueryServer } from "@/lib/query/testing/query-server";
import { sendWrite } from "@/lib/query/testing/send-write";
import { encodeWrite, type Series } from "@/lib/remote-write/write-request";
import { EMPTY_PLAN, type Plan } from "@/lib/rules/plan";
import { startProduct } from "@/lib/testing/product";
import { startPrometheus } from "@/lib/testing/prometheus";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";

const GROUPS = 50;
const PODS = 100;
const SCRAPE_MS = 15 * SECOND_MS;
const HISTORY_MS = 70 * MINUTE_MS;
const WARM_UP_ROUNDS = 10;
const ROUNDS = 40;

const PLAN: Plan = {
  ...EMPTY_PLAN,
  version: 1,
  defaultRules: [{ metric: "folded_total", drop_labels: ["pod"], aggregations: ["sum:counter"] }],
};

/** A panel on a fifth of the series, one that draws each of a hundred, and one on them all. */
const RAW_PANEL = 'sum by (route) (rate(raw_total{route=~"r1?[0-4]"}[5m]))';
const RAW_LINES = 'rate(raw_total{route="r0"}[5m])';
const wholeOf = (metric: string): string => `sum by (route) (rate(${metric}[5m]))`;

interface Target {
  url: string;
  query: string;
  authorization?: string;
}

/** Times one-hour range queries straight at the store and through Metricfold. */
export async function runQueryBenchmark(): Promise<void> {
  const startMs = Math.floor(Date.now() / MINUTE_MS) * MINUTE_MS - HISTORY_MS;
  const store = await startPrometheus();
  const client = new HttpClient();
  const cleanUps = [() => store.stop(), () => client.close()];
  const race = (first: Target, second: Target): Promise<number[]> =>
    timeInTurns(client, startMs, [first, second]);

  try {
    const simulation = await fill(store.writeUrl, startMs);
    const product = await startProduct({ store });
    cleanUps.unshift(() => product.stop());
    await product.setRules(PLAN.defaultRules);

    console.log(
      `Range queries over an hour in steps of 15 s; medians of ${ROUNDS}, taken in turns`,
    );
    for (const query of [RAW_PANEL, RAW_LINES]) {
      const { webUrl: url, authorization } = product;
      const [directMs, throughMs] = await race(
        { url: store.url, query },
        { url, query, authorization },
      );
      console.log(`  ${query}`);
      console.log(
        `    store ${directMs.toFixed(1)} ms, web port ${throughMs.toFixed(1)} ms: ${(throughMs / directMs).toFixed(2)} times as long (target: at most 1.2)`,
      );
    }

    // The product's own rule is seconds old, so the hour of outputs is read with a history to match.
    const mapper = await startQueryServer({
      queryUrl: store.url,
      history: () => [{ plan: PLAN, effectiveAtMs: startMs }],
      progress: () => simulation.progress(),
    });
    cleanUps.unshift(() => mapper.stop());
    const [rawMs, foldedMs] = await race(
      { url: store.url, query: wholeOf("raw_total") },
      { url: mapper.url, query: wholeOf("folded_total") },
    );
    console.log(`  ${wholeOf("m")}, ${GROUPS * PODS} series folded to ${GROUPS}`);
    console.log(
      `    raw at the store ${rawMs.toFixed(1)} ms, mapped ${foldedMs.toFixed(1)} ms: ${(rawMs / foldedMs).toFixed(1)} times as fast (target: at least 5)`,
    );
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}

/** Stores the same counters twice: as they are, and through the aggregator. */
async function fill(writeUrl: string, startMs: number): Promise<Simulation> {
  const simulation = new Simulation({ startMs, plan: PLAN });
  for (let elapsedMs = SECOND_MS; elapsedMs < HISTORY_MS; elapsedMs += SCRAPE_MS) {
    const timestampMs = startMs + elapsedMs;
    const scrape = (metric: string): Series[] =>
      Array.from({ length: GROUPS * PODS }, (_, index) => ({
        labels: {
          __name__: metric,
          route: `r${index % GROUPS}`,
          pod: `p${Math.floor(index / GROUPS)}`,
        },
        samples: [{ timestampMs, value: Math.floor((elapsedMs * (1 + (index % 97))) / 777) }],
      }));
    simulation.advanceTo(timestampMs);
    simulation.write(scrape("folded_total"));
    const bodies = [encodeWrite({ series: scrape("raw_total") }), ...simulation.takeBodies()];
    for (const body of bodies) await sendWrite(writeUrl, body);
  }
  return simulation;
}

/** The median milliseconds of each target, asked as Grafana asks: by POST, accepting gzip. */
async function timeInTurns(
  client: HttpClient,
  startMs: number,
  targets: Target[],
): Promise<number[]> {
  const start = (startMs + 7 * MINUTE_MS) / SECOND_MS;
  const range = { start: String(start), end: String(start + 3600), step: "15" };
  const timings: number[][] = targets.map(() => []);

  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const [index, { url, query, authorization }] of targets.entries()) {
      const sentAt = performance.now();
      const { statusCode, body } = await client.request(`${url}/api/v1/query_range`, {
        method: "POST",
        headers: {
          "content-type": "application/x-www-form-urlencoded",
          "accept-encoding": "gzip",
          ...(authorization && { authorization }),
        },
        body: new URLSearchParams({ query, ...range }).toString(),
      });
      const { byteLength } = await body.arrayBuffer();
      if (round >= 0) timings[index].push(performance.now() - sentAt);
      if (statusCode !== 200 || byteLength < 1000) {
        throw new Error(`${query} returned no data (${statusCode})`);
      }
    }
  }
  return timings.map((all) => all.sort((a, b) => a - b)[ROUNDS / 2]);
}
