import { readFileSync, writeFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { createDatabase, startPostgresql } from "@/lib/db/testing/postgresql";
import { readStore } from "@/lib/delivery/testing/read-store";
import { SASL_USER, startKafka } from "@/lib/kafka/testing/kafka";
import { Authority } from "@/lib/syslog/testing/certificates";
import { launch, startProduct } from "@/lib/testing/product";
import { startPrometheus } from "@/lib/testing/prometheus";
import { requestCounter } from "@/lib/testing/sample-series";
import { TestCluster } from "./testing/cluster";
import { COUNTERS, GAUGES, PODS, Traffic } from "./testing/traffic";

const PATIENTLY = { timeout: 60_000, interval: 250 };
const GIVEN_BROKERS = process.env.TEST_KAFKA_BROKERS;
const TIMING = { aggregation_interval: "5s", aggregation_delay: "25s" };
const RULES = [
  {
    metric: "work_",
    match_type: "prefix",
    drop_labels: ["pod"],
    aggregations: ["sum:counter"],
    ...TIMING,
  },
  {
    metric: "load_",
    match_type: "prefix",
    drop_labels: ["pod"],
    aggregations: ["sum", "count", "min", "max"],
    ...TIMING,
  },
];
const steadyRule = (...drop_labels) => ({
  metric: "steady_total",
  drop_labels,
  aggregations: ["sum:counter"],
  ...TIMING,
});

let folder, kafka, postgresql, clientTls;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), "metricfold-cluster-"));
  const authority = new Authority(folder);
  const [broker, client] = [authority.issue("broker"), authority.issue("client")];
  const keyStore = join(folder, "broker-with-key.pem");
  writeFileSync(
    keyStore,
    [broker.key, broker.cert].map((path) => readFileSync(path, "utf8")).join(""),
  );
  clientTls = {
    kafkaTls: "true",
    kafkaCaFile: authority.ca,
    kafkaCertFile: client.cert,
    kafkaKeyFile: client.key,
  };
  const jars = process.env.TEST_KAFKA_JARS;
  postgresql = await startPostgresql();
  if (!GIVEN_BROKERS) kafka = await startKafka({ jars, tls: { keyStore, ca: authority.ca } });
});

afterAll(async () => {
  await Promise.all([kafka?.stop(), postgresql?.stop()]);
  await rm(folder, { recursive: true });
});

async function startStore() {
  const store = await startPrometheus();
  onTestFinished(() => store.stop());
  return store;
}

async function createCluster(store, settings) {
  const services = {
    brokers: GIVEN_BROKERS ?? kafka.brokers,
    postgresqlUrl: postgresql.url,
    store,
  };
  const cluster = await TestCluster.create(services, {
    kafkaPartitions: "6",
    kafkaSessionTimeout: "6s",
    ...settings,
  });
  onTestFinished(({ task }) => {
    const logs = [...cluster.nodes].map(({ run }) => run.output.stderr);
    if (task.result?.state === "fail") console.error(logs.join("\n"));
    return cluster.stop();
  });
  return cluster;
}

const settle = (cluster) => vi.waitUntil(() => cluster.isSettled(), PATIENTLY);

test("through a kill, a pause, a new node and a broker's restart, the store gets what one machine gives it", async () => {
  const [store, singleStore] = await Promise.all([startStore(), startStore()]);
  const settings = { checkpointInterval: "4s", haFailover: "10s" };
  const cluster = await createCluster(store, settings);
  const single = await startProduct({ store: singleStore, settings });
  onTestFinished(() => single.stop());
  const [killed, paused, steady] = await Promise.all([0, 1, 2].map(() => cluster.addNode()));
  await Promise.all([single, killed].map((node) => node.setRules([...RULES, steadyRule("pod")])));
  await settle(cluster);

  const startMs = Math.ceil(Date.now() / 5000) * 5000 + 5200;
  const traffics = [new Traffic(cluster.nodes, startMs), new Traffic(new Set([single]), startMs)];
  const sending = Promise.all(traffics.map((traffic) => traffic.run()));
  const secondsFromNow = (seconds) => Math.ceil((Date.now() - startMs) / 1000) + seconds;
  const catchUp = () =>
    vi.waitUntil(() => traffics[0].secondsSent >= secondsFromNow(-2), PATIENTLY);
  await sleep(startMs + 9000 - Date.now());

  await cluster.kill(killed);
  await steady.setRules([...RULES, steadyRule("pod", "code")]);
  await settle(cluster);

  cluster.signal(paused, "SIGSTOP");
  await vi.waitUntil(() => cluster.isSettled([steady]), PATIENTLY);
  await sleep(5000);
  cluster.signal(paused, "SIGCONT");
  for (const traffic of traffics) traffic.firstReplicaEndSecond = secondsFromNow(1);
  const added = await cluster.addNode();
  await settle(cluster);

  if (kafka) {
    await catchUp();
    await kafka.halt();
    await vi.waitUntil(() => traffics[0].statuses.has(503), PATIENTLY);
    await kafka.start();
    await catchUp();
    await settle(cluster);
  }
  // The outage excuses the first replica's silence, so its failover counts from here.
  const endSecond = secondsFromNow(16);
  for (const traffic of traffics) traffic.endSecond = endSecond;
  await sending;
  expect([...traffics[0].statuses].filter((status) => status >= 400 && status !== 503)).toEqual([]);

  const lastWindowSeconds = Math.ceil((startMs / 1000 + endSecond) / 5) * 5;
  const contentOf = async ({ url }) =>
    (await readStore(url, '{__name__=~"work_.+|load_.+|unruled|deltas_total"}'))
      .map(({ metric, values }) => [
        JSON.stringify(metric),
        values.filter(([at]) => at <= lastWindowSeconds),
      ])
      .sort();
  await vi.waitFor(async () => {
    const [ours, expected] = await Promise.all([store, singleStore].map(contentOf));
    expect(expected).toHaveLength(2 * (COUNTERS.length + 1) + 2 * 4 * GAUGES.length + PODS + 1);
    const outputs = expected.filter(([labels]) => labels.includes("__aggregation__"));
    expect(new Set(outputs.map(([, values]) => values.at(-1)[0]))).toEqual(
      new Set([lastWindowSeconds]),
    );
    expect(ours).toEqual(expected);
  }, PATIENTLY);

  const [paired, ...others] = await readStore(store.url, "paired");
  const pairedValues = paired.values.map(([, value]) => Number(value));
  expect([paired.metric, others]).toEqual([{ __name__: "paired", cluster: "c" }, []]);
  expect(new Set(pairedValues).size).toBe(pairedValues.length);
  expect(pairedValues.at(-1)).toBe(endSecond - 1);

  const range = {
    query: "sum(rate(steady_total[10s]))",
    start: startMs / 1000 + 20,
    end: lastWindowSeconds - 10,
    step: 1,
  };
  const { data } = await added.call(`/api/v1/query_range?${new URLSearchParams(range)}`);
  expect(new Set(data.result[0].values.map(([, rate]) => Number(rate).toFixed(6)))).toEqual(
    new Set([PODS.toFixed(6)]),
  );

  const [inventory, singleInventory] = await Promise.all(
    [added, single].map((node) => node.call("/api/inventory/metrics")),
  );
  expect(new Set(inventory)).toEqual(new Set(singleInventory));
});

test("nodes that start together share their rules, keys and recommendations, and outlast the database", async () => {
  const store = await startStore();
  const cluster = await createCluster(store, { adminKey: "" });
  const nodes = await Promise.all([cluster.addNode(), cluster.addNode()]);
  const keys = nodes.flatMap(({ run }) => /Admin key +(\S+)/.exec(run.output.stdout)?.[1] ?? []);
  expect(keys).toHaveLength(1);
  for (const node of nodes) node.authorization = `Bearer 1:${keys[0]}`;
  const [one, other] = nodes;
  await settle(cluster);

  const writes = Array.from({ length: 20 }, (_, index) =>
    nodes[index % 2].request("/aggregations/rules", {
      json: [{ metric: "gone", drop: true, managed_by: `${index}` }],
      headers: { "if-match": '"0"' },
    }),
  );
  const statuses = (await Promise.all(writes)).map(({ status }) => status);
  expect(statuses.sort()).toEqual([200, ...Array(19).fill(412)]);
  expect(await other.call("/aggregations/rules")).toEqual(await one.call("/aggregations/rules"));

  const metadata = [{ family: "a_total", type: "counter", help: "Some", unit: "" }];
  await one.write({
    series: ["a_total", "b_total", "c_total"].flatMap((name) => requestCounter(name)),
    metadata,
  });
  await other.write({ series: requestCounter("a_total") });
  await other.call("/api/v1/query?query=sum(rate(a_total[5m]))");
  await vi.waitFor(async () => {
    const runs = await Promise.all(
      nodes.map((node) => node.call("/aggregations/recommendations/run", { method: "POST" })),
    );
    expect(runs).toMatchObject(Array(2).fill({ metricCount: 3, seriesCount: 360, usageCount: 1 }));
    for (const node of nodes) {
      expect((await node.status()).aggregation).toMatchObject({
        segments: [{ received: 360 }],
        samplesReceived: 480,
      });
      expect(JSON.stringify(await node.call("/api/v1/metadata"))).toContain("Some");
    }
  }, PATIENTLY);

  await postgresql.halt();
  onTestFinished(() => postgresql.start());
  const series = [...requestCounter("gone"), ...requestCounter("kept")];
  expect((await other.write({ series })).status).toBe(204);
  await vi.waitFor(async () => {
    expect((await one.call("/api/v1/query?query=count(kept)")).data.result[0].value[1]).toBe("120");
  }, PATIENTLY);
  expect(await readStore(store.url, "gone")).toEqual([]);
});

test.skipIf(GIVEN_BROKERS)(
  "a node takes over from SQLite, and reaches Kafka with TLS and SASL",
  async () => {
    const store = await startStore();
    const single = await startProduct({ store });
    onTestFinished(() => single.stop());
    await single.setRules([{ metric: "gone", drop: true }]);
    await single.call("/api/usage/import?name=alerts", {
      json: { groups: [{ name: "g", rules: [{ alert: "Down", expr: "up == 0" }] }] },
    });
    const { key } = await single.call("/api/keys", { json: { name: "team", role: "Admin" } });
    await single.halt();

    const databaseUrl = await createDatabase(postgresql.url);
    const copy = () =>
      launch(["copy-database", "--data-dir", single.dataFolder, "--to", databaseUrl]);
    expect(await copy().closed).toBe(0);
    const again = copy();
    expect([await again.closed, again.output.stderr]).toEqual([
      1,
      expect.stringContaining("has rows"),
    ]);

    const secure = { kafkaBrokers: kafka.secureBrokers, ...clientTls, ...SASL_USER };
    const cluster = await createCluster(store, { databaseUrl, ...secure });
    const nodes = await Promise.all([
      cluster.addNode(),
      cluster.addNode({ kafkaSaslMechanism: "SCRAM-SHA-512" }),
    ]);
    await settle(cluster);
    const [node] = nodes;
    node.authorization = `Bearer 1:${key}`;
    expect(await node.call("/api/usage")).toMatchObject({
      sources: expect.arrayContaining([expect.objectContaining({ name: "alerts", queries: 1 })]),
    });
    await node.setRules([
      ...(await node.call("/aggregations/rules")),
      { metric: "other", drop: true },
    ]);
    expect((await node.call("/api/changes")).changes).toHaveLength(2);
    await node.write({ series: [...requestCounter("gone"), ...requestCounter("kept")] });
    await vi.waitUntil(async () => (await readStore(store.url, "kept")).length === 120, PATIENTLY);
    expect(await readStore(store.url, "gone")).toEqual([]);

    await expect(cluster.addNode({ kafkaPartitions: "7" })).rejects.toThrow(
      "has 6 partitions, not 7",
    );
  },
);
