import type { Logger } from "pino";
import type { UserError } from "@/lib/errors/user-error";
import type { HttpClientOptions } from "@/lib/http-client/http-client";
import type { Address } from "@/lib/network/address";
import type { Plan } from "@/lib/rules/plan";
import type { Clock } from "@/lib/time/clock";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import type { EngineSettings } from "./parts";
import type { Progress } from "./reports";

const MIB = 1024 * 1024;

/** What an operator can set. */
export interface AggregationTuning {
  /** Output waiting for the store, in bytes on disk; past it, senders are told to retry. */
  maxQueuedBytes: number;
  maxActiveSeries: number;
  /** Applies to a request's body as sent, and again once it is decompressed. */
  maxBodyBytes: number;
  /** Flush the journal to the disk before each answer, so that a power cut loses nothing. */
  syncWrites: boolean;
  /** The longest time between checkpoints, which bounds the replay after a crash. */
  checkpointIntervalMs: number;
  /** Requests in flight to the store. */
  storeConcurrency: number;
  haClusterLabel: string;
  haReplicaLabel: string;
  /** How long the elected replica may be silent before another takes over. */
  haFailoverMs: number;
}

export const DEFAULT_TUNING: AggregationTuning = {
  maxQueuedBytes: 2048 * MIB,
  maxActiveSeries: 10_000_000,
  maxBodyBytes: 64 * MIB,
  syncWrites: false,
  checkpointIntervalMs: 5 * MINUTE_MS,
  storeConcurrency: 8,
  haClusterLabel: "cluster",
  haReplicaLabel: "__replica__",
  haFailoverMs: 30 * SECOND_MS,
};

export function engineSettingsOf(tuning: AggregationTuning): EngineSettings {
  const { maxActiveSeries, haClusterLabel, haReplicaLabel, haFailoverMs } = tuning;
  return { maxActiveSeries, haClusterLabel, haReplicaLabel, haFailoverMs };
}

export interface AggregationOptions {
  /** Holds the journal, the checkpoint and the outbox. */
  directory: string;
  listen: Address;
  store: { writeUrl: string; client: HttpClientOptions };
  tuning: AggregationTuning;
  /** The newest plan, followed before the first write is taken. */
  plan: Plan;
  /** In a cluster, from when. */
  planEffectiveAtMs?: number;
  /** Called for each write with its Authorization header and sender: why it is refused, if it is. */
  refuse(authorization: string | undefined, address: string): UserError | undefined;
  onProgress(progress: Progress): void;
  clock: Clock;
  logger: Logger;
}
