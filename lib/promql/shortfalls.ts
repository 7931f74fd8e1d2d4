import { dropsLabel, intervalMsOf, type Aggregation, type Rule } from "@/lib/rules/rule";
import type { Grouping } from "./ast";
import type { AggregateNeed } from "./needs";

/** One way in which a rule's outputs are not what a selector needs. */
export type Shortfall =
  | { cause: "missing-aggregation"; aggregations: Aggregation[] }
  | { cause: "range-too-short"; rangeMs: number }
  | { cause: "filter-on-dropped-label"; labels: string[] }
  | { cause: "join-on-dropped-label"; labels: string[] }
  | { cause: "grouping-on-dropped-label"; labels: string[] };

/** The longest interval that leaves a counter function two points in every window. */
export function longestIntervalMs(rangeMs: number): number {
  return rangeMs / 2;
}

/**
 * Holds an aggregating rule against a need. `seriesLabels` are the labels that the raw series have:
 * a `without` grouping needs all of them but those that it lists.
 */
export function shortfallsOf(
  rule: Rule,
  need: Pick<AggregateNeed, "aggregations" | "joinLabels" | "grouping" | "rangeMs">,
  filterLabels: readonly string[],
  seriesLabels: readonly string[],
): Shortfall[] {
  const shortfalls: Shortfall[] = [];
  const aggregations = need.aggregations.filter((type) => !rule.aggregations?.includes(type));
  if (aggregations.length > 0) shortfalls.push({ cause: "missing-aggregation", aggregations });
  if (need.rangeMs !== undefined && intervalMsOf(rule) > longestIntervalMs(need.rangeMs)) {
    shortfalls.push({ cause: "range-too-short", rangeMs: need.rangeMs });
  }
  const neededLabels = [
    ["filter-on-dropped-label", filterLabels],
    ["join-on-dropped-label", need.joinLabels],
    ["grouping-on-dropped-label", groupedLabels(need.grouping, seriesLabels)],
  ] as const;
  for (const [cause, needed] of neededLabels) {
    const labels = needed.filter((label) => dropsLabel(rule, label));
    if (labels.length > 0) shortfalls.push({ cause, labels });
  }
  return shortfalls;
}

export function groupedLabels(grouping: Grouping, seriesLabels: readonly string[]): string[] {
  if (grouping.mode === "by") return grouping.labels;
  return seriesLabels.filter((label) => !grouping.labels.includes(label));
}
