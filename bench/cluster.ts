import { setTimeout as sleep } from "node:timers/promises";
import { TestCluster } from "@/lib/cluster/testing/cluster";
import { startPostgresql } from "@/lib/db/testing/postgresql";
import { startKafka } from "@/lib/kafka/testing/kafka";
import { provideKafka } from "../scripts/setup/kafka.js";
import { providePostgresql } from "../scripts/setup/postgresql.js";
import { metricfold } from "./ingest/metricfold";
import type { StartSubject } from "./ingest/subject";
import { inTurns, type Load } from "./ingest/trial";
import { printTable, type Row } from "./table";

/** Each write waits for Kafka, so it takes more connections to keep up the rate. */
const LOAD: Load = {
  seriesCount: 600_000,
  samplesPerSecond: 300_000,
  connections: 24,
  scrapes: 8,
  rules: 100,
};
const THIRD: Load = { ...LOAD, seriesCount: 200_000, samplesPerSecond: 100_000, connections: 8 };

/** Sends one load to one machine and to clusters. Kafka's and PostgreSQL's CPU is not counted. */
export async function runClusterBenchmark(): Promise<void> {
  await providePostgresql();
  const given = process.env.TEST_KAFKA_BROKERS;
  const kafka = given ? undefined : await startKafka({ jars: await provideKafka() });
  const postgresql = await startPostgresql();
  const clusterOf = (size: number): StartSubject =>
    cluster(size, { brokers: kafka?.brokers ?? given ?? "", postgresqlUrl: postgresql.url });

  try {
    const [single, one, three, oneAtThird] = await inTurns("one machine, one node and three", [
      [metricfold(), LOAD],
      [clusterOf(1), LOAD],
      [clusterOf(3), LOAD],
      [clusterOf(1), THIRD],
    ]);
    printTable([
      ["CPU for each sample", "Cluster", "Against", "Result", "Target"],
      costRow("One node, against one machine", one.knownRate, single.knownRate, "≤ 3"),
      costRow("Three nodes, against one machine", three.knownRate, single.knownRate, "≤ 3"),
      costRow("Three nodes, against one with all the load", three.knownRate, one.knownRate, "≤ 1"),
      costRow(
        "Three nodes, against one with a third",
        three.knownRate,
        oneAtThird.knownRate,
        "≤ 1",
      ),
    ]);
  } finally {
    await Promise.all([kafka?.stop(), postgresql.stop()]);
  }
}

function cluster(size: number, services: { brokers: string; postgresqlUrl: string }): StartSubject {
  return async (rules, sink) => {
    const members = await TestCluster.create({ ...services, store: sink });
    const nodes = await Promise.all(Array.from({ length: size }, () => members.addNode()));
    await nodes[0].setRules(rules);
    while (!(await members.isSettled())) await sleep(250);
    return {
      name: `A cluster of ${size}`,
      writeUrls: nodes.map(({ writeUrl }) => writeUrl),
      authorization: nodes[0].authorization,
      pids: (await Promise.all(nodes.map((node) => node.pids()))).flatMap(Object.values),
      stop: () => members.stop(),
    };
  };
}

function costRow(what: string, rate: number, otherRate: number, target: string): Row {
  const nanoseconds = (perSecond: number): string => `${(1e9 / perSecond).toFixed(0)} ns`;
  return [what, nanoseconds(rate), nanoseconds(otherRate), (otherRate / rate).toFixed(2), target];
}
