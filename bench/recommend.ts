import { setTimeout as sleep } from "node:timers/promises";
import { listen } from "@/lib/query/testing/query-server";
import type { RecommendationRun } from "@/lib/recommendations/recommendation";
import type { Series } from "@/lib/remote-write/write-request";
import { startProduct, type TestProduct } from "@/lib/testing/product";
import { SECOND_MS } from "@/lib/time/duration";

const SERIES_PER_METRIC = 100;
const QUERIES_PER_METRIC = 10;
const METRICS_PER_WRITE = 100;
const WRITE_PAUSE_MS = 20;
const QUIET_MS = 3 * SECOND_MS;

interface Timings {
  /** In a worker that has just started, and so parses every query. */
  coldMs: number;
  warmMs: number;
  slowestWriteMs: number;
  slowestQuietWriteMs: number;
}

/** Times a run on demand in the whole product, at full size and at a tenth of it, under writes. */
export async function runRecommendBenchmark(): Promise<void> {
  console.log("Recommendation runs, from the request to the stored verdicts");
  const tenth = await measure(1000);
  const full = await measure(10_000);
  console.log(
    `  ten times the size takes ${(full.coldMs / tenth.coldMs).toFixed(1)} times as long at first, ` +
      `and ${(full.warmMs / tenth.warmMs).toFixed(1)} times later (target: at most 12)`,
  );
}

async function measure(metricCount: number): Promise<Timings> {
  // A store that keeps nothing leaves the cores to Metricfold.
  const sink = await listen((request, response) =>
    request.resume().on("end", () => response.writeHead(204).end()),
  );
  const product = await startProduct({
    store: { url: sink.url, writeUrl: sink.url },
    settings: { storeRules: "false" },
  });
  try {
    await product.call("/api/usage/import?name=log", {
      method: "POST",
      body: queryLog(metricCount),
    });
    for (let first = 0; first < metricCount; first += METRICS_PER_WRITE) {
      await write(product, first, METRICS_PER_WRITE);
    }

    const run = (): Promise<RecommendationRun> =>
      product.call("/aggregations/recommendations/run", { method: "POST" });
    // After a run of its own, the scheduler has no cause to start one beside those that are timed.
    const { seriesCount, usageCount } = await run();
    await restartRecommender(product);
    const quiet = await whileWriting(product, () => sleep(QUIET_MS));
    const cold = await whileWriting(product, run);
    const warm = await whileWriting(product, run);

    const timings = {
      coldMs: cold.elapsedMs,
      warmMs: warm.elapsedMs,
      slowestWriteMs: Math.max(cold.slowestWriteMs, warm.slowestWriteMs),
      slowestQuietWriteMs: quiet.slowestWriteMs,
    };
    const seconds = (ms: number): string => `${(ms / SECOND_MS).toFixed(1)} s`;
    console.log(
      `  ${seriesCount} series, ${metricCount} metrics, ${usageCount} queries: ` +
        `${seconds(timings.coldMs)} at first, ${seconds(timings.warmMs)} later; slowest write ` +
        `${timings.slowestWriteMs.toFixed(0)} ms (${timings.slowestQuietWriteMs.toFixed(0)} ms without a run)`,
    );
    return timings;
  } finally {
    await product.stop();
    sink.stop();
  }
}

async function restartRecommender(product: TestProduct): Promise<void> {
  const { recommendation: pid } = await product.pids();
  process.kill(pid, "SIGKILL");
  for (;;) {
    await sleep(200);
    const worker = (await product.status()).processes.find(({ name }) => name === "recommendation");
    if (worker?.state === "running" && worker.pid !== pid) return;
  }
}

async function whileWriting(
  product: TestProduct,
  work: () => Promise<unknown>,
): Promise<{ elapsedMs: number; slowestWriteMs: number }> {
  const startedAt = performance.now();
  let elapsedMs: number | undefined;
  let slowestWriteMs = 0;

  async function keepWriting(): Promise<void> {
    while (elapsedMs === undefined) {
      const sentAt = performance.now();
      await write(product, 0, 1);
      slowestWriteMs = Math.max(slowestWriteMs, performance.now() - sentAt);
      await sleep(WRITE_PAUSE_MS);
    }
  }
  await Promise.all([
    work().finally(() => (elapsedMs = performance.now() - startedAt)),
    keepWriting(),
  ]);
  return { elapsedMs: elapsedMs ?? 0, slowestWriteMs };
}

async function write(
  product: TestProduct,
  firstMetric: number,
  metricCount: number,
): Promise<void> {
  const samples = [{ timestampMs: Date.now(), value: 1 }];
  const series = Array.from({ length: metricCount * SERIES_PER_METRIC }, (_, index): Series => {
    const __name__ = nameOf(firstMetric + Math.floor(index / SERIES_PER_METRIC));
    const pod = index % 25;
    const code = `${2 + (Math.floor(index / 25) % 4)}00`;
    return {
      labels: {
        __name__,
        job: "shop",
        zone: `z${pod % 3}`,
        pod: `p${pod}`,
        instance: `i${pod}`,
        code,
      },
      samples,
    };
  });
  const response = await product.write({ series });
  if (!response.ok) throw new Error(`a write was refused: ${await response.text()}`);
}

/** Every query differs from every other. One in a hundred selects by a pattern on the name. */
function queryLog(metricCount: number): string {
  const lines = Array.from({ length: metricCount * QUERIES_PER_METRIC }, (_, index) => {
    const metric = nameOf(Math.floor(index / QUERIES_PER_METRIC));
    const rate = `rate(${metric}{job="shop", zone!="z${index}"}[5m])`;
    const shapes = [
      `sum by (code) (${rate})`,
      `topk(5, sum by (zone) (${rate}))`,
      `sum(${rate}) / sum(rate(${metric}[1h]))`,
    ];
    const query =
      index % 100 === 0 ? `count({__name__=~"${metric}.*"})` : shapes[index % shapes.length];
    return JSON.stringify({ params: { query } });
  });
  return lines.join("\n");
}

function nameOf(metric: number): string {
  return `service_${metric}_requests_total`;
}
