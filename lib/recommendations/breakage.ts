import { longestIntervalMs, shortfallsOf, type Shortfall } from "@/lib/promql/shortfalls";
import type { Rule } from "@/lib/rules/rule";
import { formatDuration } from "@/lib/time/duration";
import { describeUsage, type Demand } from "./demands";
import type { Subject } from "./subject";

type Series = Pick<Subject, "kind" | "labels">;

/** Says how a rule makes one usage read something else than it does without, if it does. */
export function breakageOf(rule: Rule, demand: Demand, series: Series): string | undefined {
  return lossOf(rule, demand, series, "the query") ?? doubleCountOf(rule, demand, "the query");
}

/** Says which usage of the subject loses what it needs under a rule, if any does. */
export function findBreakage(rule: Rule, subject: Subject): string | undefined {
  for (const demand of subject.demands) {
    const loss = lossOf(rule, demand, subject, describeUsage(demand.usage));
    if (loss) return loss;
  }
  return undefined;
}

export function findDoubleCount(rule: Rule, { demands }: Subject): string | undefined {
  const reader = demands.find(({ usage }) => usage.kind === "rule");
  return reader && doubleCountOf(rule, reader, describeUsage(reader.usage));
}

function lossOf(
  rule: Rule,
  { usage, need, filterLabels }: Demand,
  { kind, labels }: Series,
  user: string,
): string | undefined {
  if (rule.drop) return `The rule drops the metric, which ${user} reads.`;
  if (rule.ingest || kind === "native-histogram") return undefined;
  if (usage.kind === "rule") return `The rule delays the samples that ${user} reads.`;
  if (need.kind === "everything") {
    return `The rule stores no raw series, which ${user} needs, as ${need.reason}.`;
  }
  const shortfalls = shortfallsOf(rule, need, filterLabels, labels);
  const lacks = new Set(shortfalls.flatMap((shortfall) => describeLack(shortfall, labels)));
  if (lacks.size === 0) return undefined;
  return `The rule lacks ${[...lacks].join(" and ")}, which ${user} needs.`;
}

/** A rule that the store evaluates does not come through Metricfold, and would count both forms. */
function doubleCountOf(rule: Rule, { usage }: Demand, user: string): string | undefined {
  if (!rule.ingest || usage.kind !== "rule") return undefined;
  return `The rule stores two forms, and ${user} may count both.`;
}

function describeLack(shortfall: Shortfall, seriesLabels: string[]): string[] {
  if (shortfall.cause === "range-too-short") {
    return [
      `an interval of ${formatDuration(Math.floor(longestIntervalMs(shortfall.rangeMs)))} or less`,
    ];
  }
  if (shortfall.cause === "missing-aggregation") {
    return shortfall.aggregations.map((type) => `the aggregation ${type}`);
  }
  const lost = shortfall.labels.filter((label) => seriesLabels.includes(label));
  return lost.map((label) => `the label ${label}`);
}
