import { admits, admitsOtherThan, METRIC_NAME_LABEL } from "@/lib/promql/matchers";
import { possibleMetricNames } from "@/lib/promql/names";
import { groupedLabels } from "@/lib/promql/shortfalls";
import { DEFAULT_SEGMENT_ID, type Plan } from "@/lib/rules/plan";
import { analyzeUsage, type SelectorNeed } from "@/lib/usage/analyze-usage";
import type { Usage, UsageCounts } from "@/lib/usage/usage";
import type { Evidence } from "./recommendation";

const MAX_EVIDENCE = 20;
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
): Map<string, Demand[]> {
  const demands = new Map([...metrics].map((metric): [string, Demand[]] => [metric, []]));
  const metricsByPattern = new Map<string, string[]>();

  function metricsOf({ metric, matchers }: SelectorNeed): string[] {
    if (metric !== undefined) return [metric];
    const key = JSON.stringify(matchers.filter(({ name }) => name === METRIC_NAME_LABEL));
    const names =
      metricsByPattern.get(key) ??
      [...metrics].filter((name) => admits(matchers, METRIC_NAME_LABEL, name));
    metricsByPattern.set(key, names);
    return names;
  }

  for (const usage of usages) {
    const analysis = analyzeUsage(usage);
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
      for (const name of metricsOf(selector)) demands.get(name)?.push({ usage, ...selector });
    }
  }
  return demands;
}

export function reachesSegment({ matchers }: Demand, plan: Plan, segmentId: string): boolean {
  const label = plan.segmentLabel;
  if (label === null) return true;
  if (segmentId === DEFAULT_SEGMENT_ID) {
    return admitsOtherThan(
      matchers,
      label,
      plan.segments.flatMap(({ values }) => values),
    );
  }
  const values = plan.segments.find(({ id }) => id === segmentId)?.values ?? [];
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

/** The weightiest usages, and beyond those at least one for each label that is needed. */
export function evidenceOf(demands: readonly Demand[], seriesLabels: string[]): Evidence[] {
  const byUsage = new Map<Usage, Evidence>();
  for (const demand of demands) {
    const { usage, need } = demand;
    const evidence = byUsage.get(usage) ?? { ...usage, labels: [] };
    const needed = [...evidence.labels, ...labelsNeededBy(demand, seriesLabels)];
    evidence.labels = seriesLabels.filter((label) => needed.includes(label));
    if (need.kind === "everything") evidence.needsEverything = need.reason;
    byUsage.set(usage, evidence);
  }

  const shownLabels = new Set<string>();
  return [...byUsage.values()].sort(byWeight).filter(({ labels }, rank) => {
    const isShown = rank < MAX_EVIDENCE || labels.some((label) => !shownLabels.has(label));
    for (const label of labels) shownLabels.add(label);
    return isShown;
  });
}

function byWeight(a: Evidence, b: Evidence): number {
  return (
    Number(b.needsEverything !== undefined) - Number(a.needsEverything !== undefined) ||
    KINDS_BY_WEIGHT.indexOf(b.kind) - KINDS_BY_WEIGHT.indexOf(a.kind) ||
    b.count - a.count
  );
}

/** Such as `the dashboard "Shop › Load"`. */
export function describeUsage({ kind, place, query }: Usage): string {
  return place ? `the ${kind} "${place}"` : `the query ${query.slice(0, 200)}`;
}
