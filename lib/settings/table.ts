import { DEFAULT_TUNING } from "@/lib/aggregation/options";
import { SASL_MECHANISMS } from "@/lib/kafka/settings";
import { DAY_MS, formatDuration, HOUR_MS, MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import * as types from "./value-types";

export interface Setting<Value> {
  type: types.ValueType<Value>;
  help: string;
  /** The default, spelled as a user would. */
  fallback?: string;
  /** Never repeated in an error. */
  secret?: boolean;
  /** Where it does not follow from the setting's name. */
  variable?: string;
}

const mebibytes = (size: number): string => `${size / 1024 ** 2}MiB`;

/** Each name gives a flag and a variable: `webAddr` is --web-addr and METRICFOLD_WEB_ADDR. */
export const SETTINGS = {
  webAddr: {
    type: types.address,
    fallback: "127.0.0.1:9470",
    help: "Serves the dashboard, the control API and the query API",
  },
  ingestAddr: { type: types.address, fallback: "127.0.0.1:9471", help: "Takes writes" },
  dataDir: { type: types.folder, fallback: "./data", help: "Holds everything that is stored" },
  databaseUrl: {
    type: types.databaseUrl,
    variable: "DATABASE_URL",
    secret: true,
    help: "A PostgreSQL database, or as file:PATH an SQLite one outside the data folder",
  },
  tenant: {
    type: types.matching(/^[\w.-]+$/, "letters, digits, dots, dashes and underscores"),
    fallback: "1",
    help: "The user name that goes with every key",
  },
  adminKey: {
    type: types.token,
    secret: true,
    help: "Sets or replaces the admin key; without it, the first start makes one",
  },
  tlsCertFile: {
    type: types.readableFile,
    help: "A PEM certificate chain, with which both ports serve TLS",
  },
  tlsKeyFile: { type: types.readableFile, help: "That certificate's private key" },
  historyRetention: {
    type: types.durationMs(DAY_MS, 36_500 * DAY_MS),
    fallback: "1825d",
    help: "How long changes are remembered; queries need that of the rules for as long as the store keeps samples",
  },
  demo: {
    type: types.boolean,
    help: "Run a simulated company, in ./data-demo or the folder demo inside the data folder",
  },
  logLevel: {
    type: types.oneOf("debug", "info", "warn", "error"),
    fallback: "warn",
    help: "The least severe messages to log: debug, info, warn or error",
  },

  storeWriteUrl: {
    type: types.httpUrl,
    secret: true,
    help: "Your store's remote-write URL; without it, the bundled Prometheus is the store",
  },
  storeQueryUrl: { type: types.httpUrl, secret: true, help: "Your store's URL before /api/v1" },
  storeUsername: { type: types.text, help: "Basic authentication at your store" },
  storePassword: { type: types.text, secret: true, help: "The password for that user" },
  storeBearerToken: { type: types.token, secret: true, help: "A bearer token for your store" },
  storeHeaders: {
    type: types.headers,
    secret: true,
    help: "Headers for your store, as Name=value,Name=value",
  },
  storeCaFile: { type: types.readableFile, help: "The authority behind your store's certificate" },
  storeCertFile: { type: types.readableFile, help: "A client certificate for your store" },
  storeKeyFile: { type: types.readableFile, help: "That certificate's private key" },
  storeServerName: { type: types.token, help: "The name to expect in your store's certificate" },
  storeInsecureSkipVerify: { type: types.boolean, help: "Accept any certificate from your store" },
  storeRetention: {
    type: types.durationMs(HOUR_MS, 3650 * DAY_MS),
    fallback: "15d",
    help: "How long the bundled Prometheus keeps samples",
  },
  storeConcurrency: {
    type: types.count,
    fallback: String(DEFAULT_TUNING.storeConcurrency),
    help: "Writes in flight to the store",
  },
  queryTimeout: {
    type: types.durationMs(SECOND_MS, HOUR_MS),
    fallback: "2m",
    help: "How long the store may take to answer a query",
  },

  pipeline: {
    type: types.readableFile,
    help: "A file with the log pipeline; without it, the pipeline is edited in the dashboard",
  },
  syslogAddr: {
    type: types.address,
    fallback: "127.0.0.1:1514",
    help: "Where the built-in pipeline takes syslog, over TCP and UDP",
  },

  usageFiles: {
    type: types.paths,
    help: "Files and folders of dashboards, rules and query logs, read every minute",
  },
  storeRules: {
    type: types.boolean,
    fallback: "true",
    help: "Count the rules that the store lists at /api/v1/rules as usage",
  },
  grafanaUrl: {
    type: types.httpUrl,
    secret: true,
    help: "A Grafana whose dashboards and rules count as usage",
  },
  grafanaToken: {
    type: types.token,
    secret: true,
    help: "A service account token for that Grafana",
  },
  grafanaPollInterval: {
    type: types.durationMs(MINUTE_MS, DAY_MS),
    fallback: "5m",
    help: "How often Grafana is read",
  },
  scrapeInterval: {
    type: types.durationMs(SECOND_MS, HOUR_MS),
    fallback: "15s",
    help: "The scrape interval of your Grafana data source; $__rate_interval is four of these",
  },
  autoApplyAfter: {
    type: types.durationMs(0, 365 * DAY_MS),
    fallback: "7d",
    help: "How long usage must have been watched before auto-apply changes a rule",
  },

  maxQueuedBytes: {
    type: types.bytes,
    fallback: mebibytes(DEFAULT_TUNING.maxQueuedBytes),
    help: "Output that may wait on disk for the store before senders are told to retry",
  },
  maxActiveSeries: {
    type: types.count,
    fallback: String(DEFAULT_TUNING.maxActiveSeries),
    help: "The most active series to take from senders",
  },
  maxBodyBytes: {
    type: types.bytes,
    fallback: mebibytes(DEFAULT_TUNING.maxBodyBytes),
    help: "The largest write, both as sent and decompressed",
  },
  syncWrites: {
    type: types.boolean,
    fallback: String(DEFAULT_TUNING.syncWrites),
    help: "Flush each write to the disk before answering, so that a power cut loses nothing",
  },
  checkpointInterval: {
    type: types.durationMs(SECOND_MS, DAY_MS),
    fallback: formatDuration(DEFAULT_TUNING.checkpointIntervalMs),
    help: "The longest time between checkpoints, which bounds the replay after a crash",
  },
  haClusterLabel: {
    type: types.labelName,
    fallback: DEFAULT_TUNING.haClusterLabel,
    help: "The label that a pair of redundant senders shares",
  },
  haReplicaLabel: {
    type: types.labelName,
    fallback: DEFAULT_TUNING.haReplicaLabel,
    help: "The label that tells the two apart",
  },
  haFailover: {
    type: types.durationMs(SECOND_MS, HOUR_MS),
    fallback: formatDuration(DEFAULT_TUNING.haFailoverMs),
    help: "How long the elected replica may be silent before the other takes over",
  },

  kafkaBrokers: {
    type: types.addresses,
    help: "Makes this a node of a cluster, on these Kafka brokers",
  },
  kafkaPrefix: {
    type: types.matching(/^[\w-]{1,200}$/, "letters, digits, dashes and underscores"),
    fallback: "metricfold",
    help: "Names the consumer group, and starts the name of each topic",
  },
  kafkaPartitions: {
    type: types.count,
    fallback: "12",
    help: "The most nodes that can aggregate; it cannot change once the topics exist",
  },
  kafkaSessionTimeout: {
    type: types.durationMs(6 * SECOND_MS, 5 * MINUTE_MS),
    fallback: "15s",
    help: "How long a node may be silent before others take over its partitions",
  },
  kafkaMaxLag: {
    type: types.durationMs(10 * SECOND_MS, 30 * DAY_MS),
    fallback: "2h",
    help: "How long samples may wait in Kafka for the store before senders are told to retry",
  },
  kafkaTls: { type: types.boolean, help: "Reach Kafka over TLS" },
  kafkaCaFile: { type: types.readableFile, help: "The authority behind the brokers' certificates" },
  kafkaCertFile: { type: types.readableFile, help: "A client certificate for Kafka" },
  kafkaKeyFile: { type: types.readableFile, help: "That certificate's private key" },
  kafkaUsername: { type: types.text, help: "SASL authentication at Kafka" },
  kafkaPassword: { type: types.text, secret: true, help: "The password for that user" },
  kafkaSaslMechanism: {
    type: types.oneOf(...SASL_MECHANISMS),
    fallback: "PLAIN",
    help: "PLAIN, SCRAM-SHA-256 or SCRAM-SHA-512",
  },
} satisfies Record<string, Setting<unknown>>;

export type SettingName = keyof typeof SETTINGS;
export const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

type ValueOf<Entry> = Entry extends { type: types.ValueType<infer Value> }
  ? Value | (Entry extends { fallback: string } ? never : undefined)
  : never;

export type Settings = { [Name in SettingName]: ValueOf<(typeof SETTINGS)[Name]> };

export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}

export function variableOf(name: SettingName): string {
  const setting: Setting<unknown> = SETTINGS[name];
  return setting.variable ?? `METRICFOLD_${name.replace(/[A-Z]/g, "_$&").toUpperCase()}`;
}

/** Both spellings of a setting, for a message. */
export function describeSetting(name: SettingName): string {
  return `${variableOf(name)} (${flagOf(name)})`;
}
