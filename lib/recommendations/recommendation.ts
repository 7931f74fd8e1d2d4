import type { Rule } from "@/lib/rules/rule";
import type { Usage, UsageCounts } from "@/lib/usage/usage";

export const RECOMMENDED_ACTIONS = ["add", "update", "keep", "remove"] as const;
export type RecommendedAction = (typeof RECOMMENDED_ACTIONS)[number];

/** Why a metric can be aggregated, or why its rule should stay or change. */
export const CANDIDATE_REASONS = [
  "unused",
  "partly-used",
  "rule-is-safe",
  "rule-breaks-usage",
  "no-active-series",
] as const;
export type CandidateReason = (typeof CANDIDATE_REASONS)[number];

/** Why a metric is not a candidate for aggregation. */
export const OBSTACLES = [
  "used-in-rule",
  "too-few-series",
  "needs-every-label",
  "not-associative",
  "range-too-short",
  "unparsed-query",
  "summary",
  "native-histogram",
  "unknown-type",
  "exempt",
  "no-usage",
  "no-saving",
] as const;
export type Obstacle = (typeof OBSTACLES)[number];

export interface SeriesCounts {
  /** As senders write them. */
  received: number;
  storedNow: number;
  /** Once this recommendation is applied. */
  storedAfter: number;
}

export interface DroppedLabel {
  name: string;
  cardinality: number;
}

export interface KeptLabel extends DroppedLabel {
  keptFor: "usage" | "histogram" | "segment" | "keep_labels" | "exemption" | "rule" | "no-saving";
  /** How many usages need it. `Verdict.evidence` has the weightiest of them. */
  holders: number;
  /** How many fewer series would be stored without this label. */
  seriesCost: number;
}

/** A usage of the metric, and what it needs. */
export interface Evidence extends Usage {
  labels: string[];
  /** Why it needs the raw series, if it does. */
  needsEverything?: string;
}

/** The judgement on one metric in one segment. */
export interface Verdict {
  segmentId: string;
  /** The metric's name; for the verdict on a prefix or suffix rule, that rule's pattern. */
  metric: string;
  /** "none" is a metric that is not a candidate and has no rule of its own to remove. */
  action: RecommendedAction | "none";
  reason: CandidateReason | Obstacle;
  /** The reason as a sentence for people. */
  explanation: string;
  /** The rule to have: absent for "none" and "remove". */
  rule?: Rule;
  /** The segment's own rule for this metric when the verdict was made. */
  currentRule?: Rule;
  series: SeriesCounts;
  keptLabels: KeptLabel[];
  droppedLabels: DroppedLabel[];
  usageCounts: UsageCounts;
  /** The weightiest usages; `usageCounts` counts them all. */
  evidence: Evidence[];
}

export interface RecommendationRun {
  finishedAtMs: number;
  /** The plan that the verdicts compare with. */
  planVersion: number;
  /** Stands for the sources' queries and the protections that the verdicts rest on. */
  inputsVersion: string;
  /** The distinct usages that were known. With none, nothing is recommended. */
  usageCount: number;
  /** When a run first knew of any usage. */
  usageSinceMs: number | undefined;
  metricCount: number;
  seriesCount: number;
}

/** Keeps some labels of the matching metrics, or the whole of them, out of recommendations. */
export interface Exemption {
  segmentId: string;
  /** "" covers every metric. */
  metric: string;
  match_type?: Rule["match_type"];
  keep_labels?: string[];
  disable_recommendations?: boolean;
}

/** What operators have put out of the recommender's reach. */
export interface Protections {
  keepLabels: string[];
  /** Only those that have not expired. */
  exemptions: Exemption[];
}

export const NO_PROTECTIONS: Protections = { keepLabels: [], exemptions: [] };
