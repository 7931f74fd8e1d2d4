import type { Usage } from "@/lib/usage/usage";

export interface SeriesChange {
  before: number;
  after: number;
}

/** A metric that gets another rule in one segment, and the series that it stores there. */
export interface MetricChange extends SeriesChange {
  segmentId: string;
  metric: string;
}

/** A panel, alert or query that a rule fails. */
export interface BrokenUsage extends Usage {
  segmentId: string;
  metric: string;
  /** A sentence that names the cause. */
  reason: string;
}

/** What a change of rules would do. */
export interface Impact {
  /** Of the metrics whose rule changes. */
  series: SeriesChange;
  metricCount: number;
  /** The largest changes first. `metricCount` counts them all. */
  metrics: MetricChange[];
  /** How many usages are known at all. With none, that nothing breaks means nothing. */
  usageCount: number;
  /** How many usages would fail in a way that they do not today. */
  brokenCount: number;
  /** Alerts first, then panels, then queries. `brokenCount` counts them all. */
  broken: BrokenUsage[];
  /** How many usages a rule fails today, and none would. */
  mendedCount: number;
}

export interface CheckResult {
  /** How many queries the file holds. */
  queries: number;
  broken: BrokenUsage[];
}

/** A usage of one metric, and how the metric's rule fails it, if it does. */
export interface Reader {
  usage: Usage;
  breakage: string | undefined;
}
