import type { Shortfall } from "@/lib/promql/shortfalls";
import { intervalMsOf, isPatternRule, type Aggregation } from "@/lib/rules/rule";
import { formatDuration } from "@/lib/time/duration";
import type { QueryHarm } from "@/lib/usage/usage";
import type { RuleSource } from "./regions";
import type { TimeSet } from "./time-set";

export type Trouble =
  | Shortfall
  /** A filter such as `pod!="a"`, which a series without the label passes. */
  | { cause: "negative-filter-on-dropped-label"; labels: string[] }
  | { cause: "transition"; atMs: number }
  | { cause: "gap" }
  | { cause: "not-yet-stored" }
  | { cause: "metric-dropped" }
  | { cause: "needs-raw-series"; reason: string };

/** A way in which a rule changes what a selector reads, and the readings that it changes. */
export type Problem = Trouble & { metric: string; source: RuleSource; times: TimeSet };

/** The series exist, but not in a form that gives the right answer: what they feed has no point. */
export function withholdsPoints({ cause }: Trouble): boolean {
  return ["transition", "gap", "not-yet-stored", "missing-aggregation", "range-too-short"].includes(
    cause,
  );
}

/** The selector finds none of the rule's series, and the rest of its answer stands. */
export function hidesSeries({ cause }: Trouble): boolean {
  return cause === "metric-dropped" || cause === "filter-on-dropped-label";
}

export function toHarm(problem: Problem): QueryHarm {
  const { metric, cause } = problem;
  const message =
    problem.cause === "needs-raw-series"
      ? `Can't query aggregated metric ${metric} without aggregation: ${explain(problem)}`
      : `Metricfold: ${metric}: ${explain(problem)}`;
  return { metric, cause, message };
}

export function formatTime(timeMs: number): string {
  return new Date(timeMs).toISOString().replace(".000Z", "Z");
}

export function nameRule({ rule, segmentName }: RuleSource): string {
  const isPattern = isPatternRule(rule);
  const name = `the ${isPattern ? `${rule.match_type} ` : ""}rule "${rule.metric}"`;
  return segmentName === undefined ? name : `${name} of the segment "${segmentName}"`;
}

/** The cause and then the fix. */
function explain(problem: Problem): string {
  const rule = nameRule(problem.source);
  const stored = problem.source.rule.aggregations ?? [];
  switch (problem.cause) {
    case "needs-raw-series":
      return (
        `the query needs the raw series, as ${problem.reason}, and ${rule} stores only ${list(stored)}. ` +
        `Query it as ${exampleOf(problem.metric, stored[0])}, or remove the rule.`
      );
    case "missing-aggregation":
      return (
        `${rule} stores ${list(stored)} but the query needs ${list(problem.aggregations)}, so there is no data. ` +
        `Add ${list(problem.aggregations)} to the rule's aggregations.`
      );
    case "range-too-short": {
      const intervalMs = intervalMsOf(problem.source.rule);
      return (
        `${rule} stores a point every ${formatDuration(intervalMs)}, too few for a range of ${formatDuration(problem.rangeMs)}, so there is no data. ` +
        `Use a range of ${formatDuration(2 * intervalMs)} or more, or shorten the rule's aggregation_interval.`
      );
    }
    case "filter-on-dropped-label":
      return explainLabels(rule, problem.labels, "filter", "matches none of its series");
    case "negative-filter-on-dropped-label":
      return explainLabels(rule, problem.labels, "filter", "excludes none of its series");
    case "grouping-on-dropped-label":
      return explainLabels(rule, problem.labels, "grouping", "merges series that were apart");
    case "join-on-dropped-label":
      return explainLabels(rule, problem.labels, "join or relabelling", "finds no value to go by");
    case "transition":
      return (
        `${rule} changed how it is stored at ${formatTime(problem.atMs)}, so there is no data where the query's window spans that transition. ` +
        `Query a time before it or a full window after it.`
      );
    case "gap":
      return (
        `${rule} has no output from ${formatTime(problem.times.periods[0].fromMs)}, when Metricfold missed samples, so there is no data where the query's window spans that gap. ` +
        `Query a time before it or a full window after it.`
      );
    case "not-yet-stored":
      return `the store has not yet received the newest output of ${rule}, so there is no data for that time. Query an earlier time, or try again later.`;
    case "metric-dropped":
      return `${rule} drops the metric, so its series are missing from the answer. Remove the rule, or make it aggregate instead.`;
  }
}

function explainLabels(rule: string, labels: string[], use: string, effect: string): string {
  const names = list(labels);
  const noun = labels.length === 1 ? "label" : "labels";
  return `${rule} drops the ${noun} ${names}, so the query's ${use} ${effect}. Keep ${names} in the rule, or change the ${use}.`;
}

function exampleOf(metric: string, aggregation: Aggregation): string {
  return aggregation === "sum:counter" ? `sum(rate(${metric}[5m]))` : `${aggregation}(${metric})`;
}

function list(words: readonly string[]): string {
  return new Intl.ListFormat("en-GB").format(words);
}
