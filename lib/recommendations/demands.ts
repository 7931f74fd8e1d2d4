import { admits, admitsOtherThan } from "@/lib/promql/matchers";
import { possibleMetricNames } from "@/lib/promql/names";
import { groupedLabels } from "@/lib/promql/shortfalls";
import { DEFAULT_SEGMENT_ID, type PlanIndex } from "@/lib/rules/plan";
import type { Analyze } from "@/lib/usage/analysis-cache";
import type { SelectorNeed } from "@/lib/usage/analyze-usage";
import type { Usage, UsageCounts } from "@/lib/usage/usage";
import { MetricNames } from "./metric-names";
import type { Evidence } from "./recommendation";

const MAX_EVIDENCE = 20;
const MIN_EVIDENCE_PER_LABEL = 5;
const KINDS_BY_WEIGHT: Array<Usage["kind"]> = ["query", "dashboard", "rule"];

interface Unparsed {
  kind: "everything";
  obstacle: "unparsed-query";
  reason: string;
}

/** What one usage asks of one metric. */
export interface Demand extends Pick<SelectorNeed, "matchers" | "filterLabels"> {
  usage: Usage;
  need: SelectorNeed["need"] | Unparsed;
}

export function demandsByMetric(
  usages: readonly Usage[],
  metrics: ReadonlySet<string>,
  analyze: Analyze,
): Map<string, Demand[]> {
  const demands = new Map([...metrics].map((metric): [string, Demand[]] => [metric, []]));
  const names = new MetricNames(metrics);

  for (const usage of usages) {
    const analysis = analyze(usage);
    if ("error" in analysis) {
      const need: Unparsed = {
        kind: "everything",
        obstacle: "unparsed-query",
        reason: "it does not parse",
      };
      const demand = { usage, matchers: [], filterLabels: [], need };
      for (const name of possibleMetricNames(usage.query)) demands.get(name)?.push(demand);
      continue;
    }
    for (const selector of analysis.needs) {
      const demand = { usage, ...selector };
      const selected =
        selector.metric === undefined ? names.matching(selector.matchers) : [selector.metric];
      for (const name of selected) demands.get(name)?.push(demand);
    }
  }
  return demands;
}

export function reachesSegment({ matchers }: Demand, index: PlanIndex, segmentId: string): boolean {
  const { plan } = index;
  const label = plan.segmentLabel;
  if (label === null) return true;
  if (segmentId === DEFAULT_SEGMENT_ID) {
    return admitsOtherThan(
      matchers,
      label,
      plan.segments.flatMap(({ values }) => values),
    );
  }
  const values = index.segmentWithId(segmentId)?.values ?? [];
  return values.some((value) => admits(matchers, label, value));
}

export function labelsNeededBy({ filterLabels, need }: Demand, seriesLabels: string[]): string[] {
  if (need.kind === "everything") return seriesLabels;
  return [...filterLabels, ...need.joinLabels, ...groupedLabels(need.grouping, seriesLabels)];
}

export function countUsages(demands: readonly Demand[]): UsageCounts {
  const counts = { rule: 0, query: 0, dashboard: 0 };
  for (const usage of new Set(demands.map(({ usage }) => usage))) counts[usage.kind] += usage.count;
  return { rules: counts.rule, queries: counts.query, dashboards: counts.dashboard };
}

export interface Testimony {
  /** The weightiest usages, and beyond those a few for each label that is needed. */
  evidence: Evidence[];
  /** How many usages need each label. */
  holders: Map<string, number>;
}

export function testimonyOf(demands: readonly Demand[], seriesLabels: string[]): Testimony {
  const byUsage = new Map<Usage, Evidence>();
  for (const demand of demands) {
    const { usage, need } = demand;
    const evidence = byUsage.get(usage) ?? { ...usage, labels: [] };
    const needed = [...evidence.labels, ...labelsNeededBy(demand, seriesLabels)];
    evidence.labels = seriesLabels.filter((label) => needed.includes(label));
    if (need.kind === "everything") evidence.needsEverything = need.reason;
    byUsage.set(usage, evidence);
  }

  const holders = new Map<string, number>();
  const evidence = [...byUsage.values()].sort(byWeight).filter(({ labels }, rank) => {
    const isAmongFirst = labels.some((label) => (holders.get(label) ?? 0) < MIN_EVIDENCE_PER_LABEL);
    for (const label of labels) holders.set(label, (holders.get(label) ?? 0) + 1);
    return rank < MAX_EVIDENCE || isAmongFirst;
  });
  return { evidence, holders };
}

function byWeight(a: Evidence, b: Evidence): number {
  return (
    Number(b.needsEverything !== undefined) - Number(a.needsEverything !== undefined) ||
    compareUsages(a, b)
  );
}

/** Rules first, then dashboards, then queries, and within each those that run the most. */
export function compareUsages(a: Usage, b: Usage): number {
  return KINDS_BY_WEIGHT.indexOf(b.kind) - KINDS_BY_WEIGHT.indexOf(a.kind) || b.count - a.count;
}

/** Such as `the dashboard "Shop › Load"`. */
export function describeUsage({ kind, place, query }: Usage): string {
  return place ? `the ${kind} "${place}"` : `the query ${query.slice(0, 200)}`;
}
