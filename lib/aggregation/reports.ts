import { delayMsOf, intervalMsOf, type Rule } from "@/lib/rules/rule";
import type { SampleTotals } from "./sample-counts";

/** Windows that were left out as incomplete, by their first and last end. */
export interface Gap {
  /** Absent where the gaps of many metrics were merged: any aggregated metric may have this one. */
  metric?: string;
  fromMs: number;
  toMs: number;
}

/** How far the store has caught up with the aggregator. */
export interface Progress {
  /** The store has every window whose end plus delay is at or before this time. */
  publishedThroughMs: number;
  gaps: Gap[];
}

/** The end of a rule's newest window that the store has received. */
export function newestWindowEndMs(rule: Rule, publishedThroughMs: number): number {
  const intervalMs = intervalMsOf(rule);
  return Math.floor((publishedThroughMs - delayMsOf(rule)) / intervalMs) * intervalMs;
}

export interface SeriesCount {
  /** Active series that senders write to us. */
  received: number;
  /** Active series that we write to the store: raw ones and outputs. */
  stored: number;
}

export interface SegmentCount extends SeriesCount {
  segmentId: string;
}

export interface RuleCount extends SeriesCount {
  /** The segment whose rule set holds the rule. */
  segmentId: string;
  /** The rule's `metric` field. */
  metric: string;
  /** Series that the rule matches but that pass through, as native histograms are not folded. */
  nativeHistograms: number;
}

export interface Census {
  segments: SegmentCount[];
  rules: RuleCount[];
}

export interface DeliveryStatus {
  queuedBytes: number;
  maxQueuedBytes: number;
  /** Why the store is not taking samples, while that lasts. */
  problem: string | undefined;
}

export interface ClusterMember {
  id: string;
  name: string;
  /** Those that it aggregates. */
  partitions: number[];
  series: number;
  problem: string | undefined;
}

export interface ClusterStatus {
  /** The member that is answering, once it has reached Kafka. */
  nodeId: string | undefined;
  /** Whether it does the work that only one node should. */
  leads: boolean;
  members: ClusterMember[];
  partitionCount: number;
  /** Partitions that no member is reporting on, so that the counts may be old or short. */
  unownedCount: number;
  /** How long the oldest sample that the store lacks has waited, and how long it may. */
  lagMs: number;
  maxLagMs: number;
}

export interface AggregationStatus extends Census, SampleTotals {
  delivery: DeliveryStatus;
  /** Why senders are being told to retry, while that lasts. */
  pushBack: string | undefined;
  cluster?: ClusterStatus;
}
