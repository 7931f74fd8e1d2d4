import { hostname } from "node:os";
import type { AggregationTuning } from "@/lib/aggregation/options";
import type { ClusterSettings } from "@/lib/cluster/settings";
import type { HttpClientOptions } from "@/lib/http-client/http-client";
import type { RecommenderSettings } from "@/lib/recommendations/protocol";
import type { Settings } from "./table";

export function tuningOf(settings: Settings): AggregationTuning {
  return {
    maxQueuedBytes: settings.maxQueuedBytes,
    maxActiveSeries: settings.maxActiveSeries,
    maxBodyBytes: settings.maxBodyBytes,
    syncWrites: settings.syncWrites,
    checkpointIntervalMs: settings.checkpointInterval,
    storeConcurrency: settings.storeConcurrency,
    haClusterLabel: settings.haClusterLabel,
    haReplicaLabel: settings.haReplicaLabel,
    haFailoverMs: settings.haFailover,
  };
}

export function storeClientOptionsOf(settings: Settings): HttpClientOptions {
  const { storeUsername: username, storePassword: password = "" } = settings;
  return {
    basicAuth: username === undefined ? undefined : { username, password },
    bearerToken: settings.storeBearerToken,
    headers: settings.storeHeaders,
    tls: {
      caFile: settings.storeCaFile,
      certFile: settings.storeCertFile,
      keyFile: settings.storeKeyFile,
      serverName: settings.storeServerName,
      insecureSkipVerify: settings.storeInsecureSkipVerify,
    },
  };
}

export function recommenderSettingsOf(
  settings: Settings,
  storeQueryUrl: string,
): RecommenderSettings {
  const { grafanaUrl, grafanaToken: bearerToken, grafanaPollInterval: intervalMs } = settings;
  const store = { url: storeQueryUrl, client: storeClientOptionsOf(settings) };
  return {
    scrapeIntervalMs: settings.scrapeInterval,
    sources: {
      paths: settings.usageFiles ?? [],
      store: settings.storeRules ? store : undefined,
      grafana: grafanaUrl ? { url: grafanaUrl, client: { bearerToken }, intervalMs } : undefined,
    },
  };
}

/** Undefined on one machine. The port tells apart nodes that share a host. */
export function clusterSettingsOf(
  settings: Settings,
  webPort: number,
): ClusterSettings | undefined {
  const { kafkaBrokers: brokers, kafkaUsername: username, kafkaPassword: password = "" } = settings;
  if (!brokers) return undefined;
  const tls = {
    caFile: settings.kafkaCaFile,
    certFile: settings.kafkaCertFile,
    keyFile: settings.kafkaKeyFile,
  };
  return {
    nodeName: `${hostname()}:${webPort}`,
    maxLagMs: settings.kafkaMaxLag,
    kafka: {
      brokers,
      prefix: settings.kafkaPrefix,
      partitions: settings.kafkaPartitions,
      sessionTimeoutMs: settings.kafkaSessionTimeout,
      tls: settings.kafkaTls ? tls : undefined,
      sasl: username ? { mechanism: settings.kafkaSaslMechanism, username, password } : undefined,
    },
  };
}
