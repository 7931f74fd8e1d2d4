import { longestIntervalMs } from "@/lib/promql/shortfalls";
import { AGGREGATIONS, DEFAULT_DELAY_MS, DEFAULT_INTERVAL_MS } from "@/lib/rules/rule";
import { dropsLabel, type Aggregation, type Rule } from "@/lib/rules/rule";
import { formatDuration, SECOND_MS } from "@/lib/time/duration";
import { describeUsage, labelsNeededBy, type Demand } from "./demands";
import type { Obstacle } from "./recommendation";
import { countStored, type Subject } from "./subject";

const MIN_SERIES = 100;

/** Each divides a minute, so that windows end on the steps that dashboards use. */
const INTERVALS_MS = [60, 30, 20, 15, 10, 5, 2, 1].map((seconds) => seconds * SECOND_MS);

export interface Refusal {
  obstacle: Obstacle;
  explanation: string;
}

/** The rule that stores the fewest series and serves every usage, or why there is none. */
export function propose(subject: Subject): { rule: Rule } | Refusal {
  const refusal = findObstacle(subject);
  if (refusal) return refusal;

  const { metric, labels, demands, pinnedLabels } = subject;
  const neededLabels = new Set(demands.flatMap((demand) => labelsNeededBy(demand, labels)));
  const dropLabels = labels.filter((label) => !neededLabels.has(label) && !pinnedLabels.has(label));
  if (dropLabels.length === 0) {
    return { obstacle: "needs-every-label", explanation: "Every label is in use or protected." };
  }

  const rangeMs = demands.reduce(
    (shortest, demand) => Math.min(shortest, rangeOf(demand)),
    Infinity,
  );
  const intervalMs = INTERVALS_MS.find((candidate) => candidate <= longestIntervalMs(rangeMs));
  if (intervalMs === undefined) {
    const explanation = `A range of ${formatDuration(rangeMs)} is too short for any interval.`;
    return { obstacle: "range-too-short", explanation };
  }

  const rule: Rule = { metric, drop_labels: dropLabels, aggregations: aggregationsFor(subject) };
  if (intervalMs !== DEFAULT_INTERVAL_MS) {
    rule.aggregation_interval = formatDuration(intervalMs);
    rule.aggregation_delay = formatDuration(DEFAULT_DELAY_MS);
  }
  if (countStored(subject, rule) >= countStored(subject, undefined)) {
    return { obstacle: "no-saving", explanation: "Dropping the unused labels saves no series." };
  }
  return { rule };
}

/** Says which label the rule drops although keep_labels or an exemption protects it, if any. */
export function findViolation(rule: Rule, { labels, pinnedLabels }: Subject): string | undefined {
  const lost = labels.find((label) => {
    const keptFor = pinnedLabels.get(label);
    return (keptFor === "keep_labels" || keptFor === "exemption") && dropsLabel(rule, label);
  });
  return lost && !rule.ingest ? `The rule drops the label ${lost}, which is protected.` : undefined;
}

function findObstacle({ kind, series, demands, isUsageKnown }: Subject): Refusal | undefined {
  if (!isUsageKnown) {
    const explanation =
      "No usage is known yet, so nothing shows that it is unused. Send queries through Metricfold, or add a usage source.";
    return { obstacle: "no-usage", explanation };
  }
  const inRule = demands.find(({ usage }) => usage.kind === "rule");
  if (inRule) {
    const explanation = `It is read by ${describeUsage(inRule.usage)}, which a delay could silence.`;
    return { obstacle: "used-in-rule", explanation };
  }
  if (kind === "summary") {
    return { obstacle: "summary", explanation: "The quantiles of a summary cannot be aggregated." };
  }
  if (kind === "native-histogram") {
    return {
      obstacle: "native-histogram",
      explanation: "Native histograms are stored as they are.",
    };
  }
  if ((series?.size ?? 0) < MIN_SERIES) {
    return { obstacle: "too-few-series", explanation: `It has fewer than ${MIN_SERIES} series.` };
  }
  for (const { usage, need } of demands) {
    if (need.kind !== "everything") continue;
    const explanation = `The raw series are needed by ${describeUsage(usage)}, as ${need.reason}.`;
    return { obstacle: need.obstacle, explanation };
  }
  if (kind === "unknown") {
    const explanation = "No metadata, name or usage tells whether it is a counter or a gauge.";
    return { obstacle: "unknown-type", explanation };
  }
  return undefined;
}

function aggregationsFor({ kind, demands }: Subject): Aggregation[] {
  const needed = new Set(
    demands.flatMap(({ need }) => (need.kind === "aggregate" ? need.aggregations : [])),
  );
  if (needed.size > 0) return AGGREGATIONS.filter((type) => needed.has(type));
  return kind === "counter" ? ["sum:counter"] : ["sum", "count"];
}

function rangeOf({ need }: Demand): number {
  return (need.kind === "aggregate" ? need.rangeMs : undefined) ?? Infinity;
}
