import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { layCable } from "@/lib/delivery/testing/cable";
import { readStore } from "@/lib/delivery/testing/read-store";
import type { Series } from "@/lib/remote-write/write-request";
import { startProduct, type TestProduct } from "@/lib/testing/product";
import { startPrometheus } from "@/lib/testing/prometheus";

const KILLS = 20;
const SENDERS = 2;
const PODS_PER_SENDER = 500;
const SCRAPE_MS = 100;
const PATIENTLY = { timeout: 90_000, interval: 100 };

/** Each pod's counter grows by one at each scrape, and resets at a period of its own. */
const counterOf = (pod: number, scrape: number) => (scrape % (20 + pod)) + 1;
const pods = Array.from({ length: SENDERS * PODS_PER_SENDER }, (_, pod) => pod);

function scrapeOf(sender: number, scrape: number, timestampMs: number): Series[] {
  const own = pods.filter((pod) => pod % SENDERS === sender);
  return [
    { labels: { __name__: "raw", sender: `${sender}` }, samples: [{ timestampMs, value: scrape }] },
    ...own.map((pod) => ({
      labels: { __name__: "folded", pod: `${pod}` },
      samples: [{ timestampMs, value: counterOf(pod, scrape) }],
    })),
  ];
}

/** As Prometheus does: in order, and again until there is an answer that is not a 5xx. */
async function deliver(product: TestProduct, series: Series[]): Promise<void> {
  for (;;) {
    const response = await product.write({ series }).catch(() => undefined);
    if (response && response.status < 500) return expect(await response.text()).toBe("");
    await sleep(30);
  }
}

async function killWorker(product: TestProduct, lastPid: number): Promise<number> {
  const pid = await vi.waitUntil(async () => {
    const { aggregation } = await product.pids();
    const isReady = (await fetch(`${product.webUrl}/-/ready`)).ok;
    return isReady && aggregation !== lastPid && aggregation;
  }, PATIENTLY);
  // Long enough that some kills find it idle, some catching up, and some in a checkpoint.
  await sleep((pid * 379) % 1500);
  process.kill(pid, "SIGKILL");
  return pid;
}

test("totals are exact after 20 kills of the worker, one of everything, and a store cut off", async () => {
  const prometheus = await startPrometheus();
  onTestFinished(() => prometheus.stop());
  const cable = await layCable(prometheus.url);
  onTestFinished(() => cable.close());
  const product = await startProduct({
    store: { url: prometheus.url, writeUrl: `${cable.url}/api/v1/write` },
    settings: { checkpointInterval: "1s" },
  });
  onTestFinished(() => product.stop());
  await product.setRules([
    {
      metric: "folded",
      drop_labels: ["pod"],
      aggregations: ["sum:counter", "sum", "count"],
      aggregation_interval: "1s",
      aggregation_delay: "8s",
    },
  ]);

  const startMs = Math.ceil(Date.now() / 1000) * 1000;
  let lastScrape = Infinity;
  const sending = Promise.all(
    Array.from({ length: SENDERS }, async (_, sender) => {
      for (let scrape = 0; scrape <= lastScrape; scrape++) {
        const timestampMs = startMs + scrape * SCRAPE_MS;
        await sleep(timestampMs - Date.now());
        await deliver(product, scrapeOf(sender, scrape, timestampMs));
      }
    }),
  );

  for (let kill = 1, pid = 0; kill <= KILLS; kill++) {
    if (kill % 10 === 3) cable.cut();
    if (kill % 10 === 8) cable.mend();
    pid = await killWorker(product, pid);
    if (kill !== 15) continue;
    await vi.waitUntil(async () => (await fetch(`${product.webUrl}/-/ready`)).ok, PATIENTLY);
    process.kill(-product.run.child.pid!, "SIGKILL");
    await product.run.closed;
    await product.start();
  }
  const seconds = Math.ceil((Date.now() - startMs) / 1000) + 1;
  lastScrape = (seconds * 1000) / SCRAPE_MS;
  await sending;

  const windowsOf = async (aggregation: string) => {
    const [series] = await readStore(prometheus.url, `folded{__aggregation__="${aggregation}"}`);
    return series?.values?.slice(0, seconds + 1) ?? [];
  };
  await vi.waitUntil(async () => (await windowsOf("sum")).length > seconds, PATIENTLY);
  const expected = (valueAt: (scrape: number) => number) =>
    Array.from({ length: seconds + 1 }, (_, second) => [
      startMs / 1000 + second,
      String(valueAt((second * 1000) / SCRAPE_MS)),
    ]);
  expect(await windowsOf("sum:counter")).toEqual(expected((scrape) => scrape * pods.length));
  expect(await windowsOf("count")).toEqual(expected(() => pods.length));
  expect(await windowsOf("sum")).toEqual(
    expected((scrape) => pods.reduce((sum, pod) => sum + counterOf(pod, scrape), 0)),
  );

  const raw = await readStore(prometheus.url, "raw");
  const everyScrape = Array.from({ length: lastScrape + 1 }, (_, scrape) => String(scrape));
  expect(raw.map(({ values }) => values!.map(([, value]) => value))).toEqual(
    Array(SENDERS).fill(everyScrape),
  );
}, 360_000);
