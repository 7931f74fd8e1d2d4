import { execFile, spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { findFreePort } from "@/lib/network/free-port";

const CLUSTER_ID = "TWV0cmljZm9sZFRlc3RpbA";
export const SASL_USER = { kafkaUsername: "metricfold", kafkaPassword: "a-secret" };

export interface TestKafka {
  brokers: string;
  /** With TLS and SASL, if it was started with a key. */
  secureBrokers: string;
  /** Kills the broker and keeps its data, until `start`. */
  halt(): Promise<void>;
  start(): Promise<void>;
  /** Ends it and deletes its data. */
  stop(): Promise<void>;
}

interface Options {
  /** The folder that `provideKafka` gives. */
  jars: string;
  /** PEM files: the broker's key with its certificate, and the authority behind clients'. */
  tls?: { keyStore: string; ca: string };
}

/** Starts a real Apache Kafka of one node, on loopback. */
export async function startKafka({ jars, tls }: Options): Promise<TestKafka> {
  const folder = await mkdtemp(join(tmpdir(), "metricfold-kafka-"));
  const [port, securePort, controllerPort] = await Promise.all([0, 1, 2].map(() => findFreePort()));
  const [brokers, secureBrokers] = [`127.0.0.1:${port}`, `localhost:${securePort}`];
  const listeners = (secure: string) =>
    `PLAINTEXT://${brokers}${tls ? `,SASL_SSL://${secure}` : ""}`;
  const { kafkaUsername: user, kafkaPassword: password } = SASL_USER;
  const security = "org.apache.kafka.common.security";
  const properties = {
    "process.roles": "broker,controller",
    "node.id": 1,
    "controller.quorum.voters": `1@127.0.0.1:${controllerPort}`,
    "controller.listener.names": "CONTROLLER",
    "listener.security.protocol.map": "PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT",
    listeners: `${listeners(`127.0.0.1:${securePort}`)},CONTROLLER://127.0.0.1:${controllerPort}`,
    "advertised.listeners": listeners(secureBrokers),
    "log.dirs": join(folder, "data"),
    "offsets.topic.replication.factor": 1,
    "offsets.topic.num.partitions": 1,
    "group.initial.rebalance.delay.ms": 0,
    ...(tls && {
      "ssl.keystore.type": "PEM",
      "ssl.keystore.location": tls.keyStore,
      "ssl.truststore.type": "PEM",
      "ssl.truststore.location": tls.ca,
      "listener.name.sasl_ssl.ssl.client.auth": "required",
      "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-512",
      "listener.name.sasl_ssl.plain.sasl.jaas.config": `${security}.plain.PlainLoginModule required user_${user}="${password}";`,
      "listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config": `${security}.scram.ScramLoginModule required;`,
    }),
  };
  const configFile = join(folder, "server.properties");
  await writeFile(
    configFile,
    Object.entries(properties).map((entry) => `${entry.join("=")}\n`),
  );

  const java = ["-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp", join(jars, "*")];
  const scram = `SCRAM-SHA-512=[name=${user},password=${password}]`;
  const format = ["format", "-t", CLUSTER_ID, "-c", configFile, "--add-scram", scram];
  await promisify(execFile)("java", [...java, "kafka.tools.StorageTool", ...format]);

  let broker: ChildProcess;
  const kill = () => broker.kill("SIGKILL");
  async function start() {
    broker = spawn("java", [...java, "kafka.Kafka", configFile], { stdio: "ignore" });
    process.on("exit", kill);
    while (!(await isListening(port))) {
      if (broker.exitCode !== null) throw new Error("Kafka did not start");
      await sleep(200);
    }
  }
  async function halt() {
    process.off("exit", kill);
    if (kill()) await once(broker, "exit");
  }

  await start();
  return {
    brokers,
    secureBrokers,
    start,
    halt,
    stop: () => halt().then(() => rm(folder, { recursive: true })),
  };
}

async function isListening(port: number): Promise<boolean> {
  const socket = connect(port, "127.0.0.1");
  const isOpen = await once(socket, "connect").catch(() => false);
  socket.destroy();
  return isOpen !== false;
}
