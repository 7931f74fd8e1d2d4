import { MINUTE_MS, parseDurationMs } from "@/lib/time/duration";

export const AGGREGATIONS = ["sum", "count", "min", "max", "sum:counter"] as const;
export type Aggregation = (typeof AGGREGATIONS)[number];

export const MATCH_TYPES = ["exact", "prefix", "suffix"] as const;
export type MatchType = (typeof MATCH_TYPES)[number];

export const DEFAULT_INTERVAL_MS = MINUTE_MS;
export const DEFAULT_DELAY_MS = MINUTE_MS;
/** How far back Prometheus looks for a series' latest sample. */
export const LOOKBACK_MS = 5 * MINUTE_MS;

/** A validated rule, spelled as it was uploaded: clients treat any respelling as drift. */
export interface Rule {
  metric: string;
  match_type?: MatchType | "";
  drop?: boolean;
  drop_labels?: string[];
  keep_labels?: string[];
  aggregations?: Aggregation[];
  aggregation_interval?: string;
  aggregation_delay?: string;
  ingest?: boolean;
  managed_by?: string;
}

export function intervalMsOf(rule: Rule): number {
  return parseDurationMs(rule.aggregation_interval ?? "") ?? DEFAULT_INTERVAL_MS;
}

export function delayMsOf(rule: Rule): number {
  return parseDurationMs(rule.aggregation_delay ?? "") ?? DEFAULT_DELAY_MS;
}

/** Whether the outputs of an aggregating rule lose this label. */
export function dropsLabel(rule: Rule, label: string): boolean {
  if (label === "__name__") return false;
  if (rule.keep_labels?.length) return !rule.keep_labels.includes(label);
  return rule.drop_labels?.includes(label) ?? false;
}

/** Whether it is a prefix or suffix rule. */
export function isPatternRule({ match_type }: Rule): boolean {
  return match_type === "prefix" || match_type === "suffix";
}

export function matchesMetric(
  pattern: Pick<Rule, "metric" | "match_type">,
  metric: string,
): boolean {
  if (pattern.match_type === "prefix") return metric.startsWith(pattern.metric);
  if (pattern.match_type === "suffix") return metric.endsWith(pattern.metric);
  return metric === pattern.metric;
}

/** With a star for what a prefix or a suffix leaves open. */
export function spellMetric({
  metric,
  match_type,
}: {
  metric?: string;
  match_type?: string;
}): string {
  if (!metric) return "*";
  return `${match_type === "suffix" ? "*" : ""}${metric}${match_type === "prefix" ? "*" : ""}`;
}
