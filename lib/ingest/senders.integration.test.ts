import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { askStore, readStore } from "@/lib/delivery/testing/read-store";
import { encodeHistogram } from "@/lib/remote-write/native-histogram";
import { encodeWrite, WRITE_HEADERS } from "@/lib/remote-write/write-request";
import { startProduct, TEST_KEY, TEST_TENANT, type TestProduct } from "@/lib/testing/product";
import { startPrometheus, type TestPrometheus } from "@/lib/testing/prometheus";

const PATIENTLY = { timeout: 90_000, interval: 200 };
/** With a Prometheus 3 as TEST_PROMETHEUS, this may be io.prometheus.write.v2.Request. */
const PROTOBUF_MESSAGE = process.env.TEST_PROTOBUF_MESSAGE;

let store: TestPrometheus;
let product: TestProduct;

beforeAll(async () => {
  store = await startPrometheus();
  product = await startProduct({ store, settings: { haFailover: "3s" } });
});

afterAll(async () => {
  await product.stop();
  await store.stop();
});

async function startExporter(): Promise<string> {
  const server = createServer((_, response) => {
    response.setHeader("content-type", "application/openmetrics-text; version=1.0.0");
    response.end(
      [
        "# HELP jobs Jobs done.",
        "# TYPE jobs counter",
        `jobs_total ${Date.now()} # {trace_id="abc"} 1 ${Date.now() / 1000}`,
        "# EOF\n",
      ].join("\n"),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

function startReplica(replica: string, target: string): Promise<TestPrometheus> {
  const remoteWrite = {
    url: product.writeUrl,
    basic_auth: { username: TEST_TENANT, password: TEST_KEY },
    send_exemplars: true,
    send_native_histograms: true,
    protobuf_message: PROTOBUF_MESSAGE,
    metadata_config: { send_interval: "1s" },
    queue_config: { batch_send_deadline: "100ms" },
  };
  return startPrometheus({
    flags: PROTOBUF_MESSAGE ? ["--enable-feature=metadata-wal-records"] : [],
    config: {
      global: { scrape_interval: "500ms", external_labels: { cluster: "c", __replica__: replica } },
      scrape_configs: [{ job_name: "app", static_configs: [{ targets: [target] }] }],
      remote_write: [remoteWrite],
    },
  });
}

const discarded = async (reason: string) =>
  (await product.status()).aggregation?.samplesDiscarded[reason];

test("an HA pair of Prometheus is stored once, with all it sends, and fails over", async () => {
  await product.setRules([{ metric: "sizes", drop_labels: ["pod"], aggregations: ["sum"] }]);
  const target = await startExporter();
  const first = await startReplica("first", target);
  await vi.waitUntil(async () => (await readStore(store.url, "jobs_total")).length, PATIENTLY);
  const second = await startReplica("second", target);
  onTestFinished(() => second.stop());

  const histogram = encodeHistogram({
    timestampMs: Date.now(),
    count: 3,
    sum: 4.5,
    schema: 0,
    zeroThreshold: 0,
    zeroCount: 0,
    positive: new Map([[1, 3]]),
    negative: new Map(),
  });
  const series = [
    { labels: { __name__: "sizes", pod: "a" }, samples: [], histograms: [histogram] },
  ];
  const body = new Uint8Array(encodeWrite({ series }));
  await fetch(first.writeUrl, { method: "POST", headers: WRITE_HEADERS, body });

  await vi.waitFor(async () => {
    expect(await discarded("ha-standby")).toBeGreaterThan(0);
    expect(await readStore(store.url, "sizes")).toMatchObject([
      { metric: { pod: "a" }, histograms: [[expect.anything(), { count: "3", sum: "4.5" }]] },
    ]);
    expect(await askStore(store.url, "query_exemplars", "jobs_total")).toMatchObject([
      {
        exemplars: expect.arrayContaining([
          expect.objectContaining({ labels: { trace_id: "abc" } }),
        ]),
      },
    ]);
    // Under 2.0, Prometheus 3.14 leaves each series' metadata empty.
    if (PROTOBUF_MESSAGE) return;
    expect(JSON.stringify(await product.call("/api/v1/metadata"))).toContain("Jobs done.");
  }, PATIENTLY);
  expect(await (await product.request("/metrics")).text()).toContain(
    "metricfold_series_native_unaggregated 1",
  );

  await first.stop();
  const stoppedAtMs = Date.now();
  await vi.waitFor(async () => {
    const jobs = await readStore(store.url, "jobs_total");
    expect(jobs.map(({ metric }) => metric)).toEqual([
      { __name__: "jobs_total", cluster: "c", job: "app", instance: target },
    ]);
    expect(jobs[0].values!.at(-1)![0] * 1000).toBeGreaterThan(stoppedAtMs + 3000);
  }, PATIENTLY);
});

test("samples that Prometheus rejects are counted, and the rest of their batch is stored", async () => {
  const nowMs = Date.now() - 1000;
  const sampleOf = (id: string, timestampMs: number, value = 1) => ({
    labels: { __name__: "mixed", id },
    samples: [{ timestampMs, value }],
  });
  const rejectedBefore = (await discarded("store-rejected"))!;
  await product.write({ series: [sampleOf("late", nowMs), sampleOf("twice", nowMs)] });
  await vi.waitUntil(async () => (await readStore(store.url, "mixed")).length === 2, PATIENTLY);

  const good = Array.from({ length: 50 }, (_, id) => sampleOf(`${id}`, nowMs));
  const bad = [sampleOf("late", nowMs - 1), sampleOf("twice", nowMs, 2), sampleOf("ancient", 1)];
  const response = await product.write({
    series: [...good.slice(0, 20), ...bad, ...good.slice(20)],
  });
  expect(response.status).toBe(204);
  await vi.waitFor(async () => {
    expect(await discarded("store-rejected")).toBe(rejectedBefore + 3);
    expect(await readStore(store.url, "mixed")).toHaveLength(52);
  }, PATIENTLY);
});
