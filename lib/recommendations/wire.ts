import type { Rule } from "@/lib/rules/rule";
import type { RecommendedAction, Verdict } from "./recommendation";

export interface VerboseRecommendation extends Rule {
  recommended_action: RecommendedAction;
  usages_in_rules: number;
  usages_in_queries: number;
  usages_in_dashboards: number;
  raw_series_count: number;
  current_series_count: number;
  recommended_series_count: number;
  /** These three come with `add` only. */
  kept_labels?: string[];
  total_series_before_aggregation?: number;
  total_series_after_aggregation?: number;
}

/** From all the verdicts of a segment: its whole recommended rule set, fit to upload. */
export function toPlainRules(verdicts: readonly Verdict[]): Rule[] {
  return verdicts.flatMap(({ rule }) => rule ?? []);
}

export function toVerbose(verdicts: readonly Verdict[]): VerboseRecommendation[] {
  return verdicts.flatMap(({ action, rule, currentRule, series, keptLabels, usageCounts }) => {
    const shownRule = rule ?? currentRule;
    if (action === "none" || !shownRule) return [];
    return {
      ...shownRule,
      recommended_action: action,
      usages_in_rules: usageCounts.rules,
      usages_in_queries: usageCounts.queries,
      usages_in_dashboards: usageCounts.dashboards,
      raw_series_count: series.received,
      current_series_count: series.storedNow,
      recommended_series_count: series.storedAfter,
      ...(action === "add" && {
        kept_labels: keptLabels.map(({ name }) => name),
        total_series_before_aggregation: series.received,
        total_series_after_aggregation: series.storedAfter,
      }),
    };
  });
}
