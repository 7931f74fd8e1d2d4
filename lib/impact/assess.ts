import { splitBySegment } from "@/lib/inventory/browse";
import type { Inventory } from "@/lib/inventory/inventory";
import { possibleMetricNames } from "@/lib/promql/names";
import { breakageOf } from "@/lib/recommendations/breakage";
import { demandsByMetric, labelsNeededBy, reachesSegment } from "@/lib/recommendations/demands";
import { compareUsages, type Demand } from "@/lib/recommendations/demands";
import { kindOf } from "@/lib/recommendations/metric-kind";
import { countStored, type Subject } from "@/lib/recommendations/subject";
import { PlanIndex, type Plan } from "@/lib/rules/plan";
import type { Rule } from "@/lib/rules/rule";
import type { Analyze } from "@/lib/usage/analysis-cache";
import type { Usage } from "@/lib/usage/usage";
import type { BrokenUsage, Impact, MetricChange, Reader } from "./impact";
import { reachOfChange } from "./reach-of-change";

const MAX_LISTED = 1000;

export interface Knowledge {
  inventory: Inventory;
  usages: readonly Usage[];
  analyze: Analyze;
}

/** One metric's series in one segment, and what is asked of them. */
interface Share extends Pick<Subject, "metric" | "kind" | "series" | "demands"> {
  segmentId: string;
}

export function assessImpact(knowledge: Knowledge, before: Plan, after: Plan): Impact {
  const [was, willBe] = [new PlanIndex(before), new PlanIndex(after)];
  const { affects, movesSeries, originsOf } = reachOfChange(was, willBe);
  const sharesBefore = sharesOf(knowledge, was, affects);
  const sharesAfter = movesSeries ? sharesOf(knowledge, willBe, affects) : sharesBefore;

  const changes = new Map<string, MetricChange>();
  function count(side: "before" | "after", shares: Share[], index: PlanIndex): void {
    for (const share of shares.filter(({ series }) => series)) {
      const { segmentId, metric } = share;
      const change = changes.get(keyOf(share)) ?? { segmentId, metric, before: 0, after: 0 };
      changes.set(keyOf(share), { ...change, [side]: countStored(share, ruleOf(share, index)) });
    }
  }
  count("before", sharesBefore, was);
  count("after", sharesAfter, willBe);
  const metrics = [...changes.values()].sort((one, other) => sizeOf(other) - sizeOf(one));

  const earlier = new Map(
    sharesBefore.map((share) => [keyOf(share), findFailures(share, ruleOf(share, was))]),
  );
  const brokenBefore = new Set([...earlier.values()].flatMap((failures) => [...failures.keys()]));
  const brokenAfter = new Set<Usage>();
  const broken = new Map<Usage, BrokenUsage>();
  for (const share of sharesAfter) {
    const origins = originsOf(share.segmentId).flatMap(
      (segmentId) => earlier.get(keyOf({ ...share, segmentId })) ?? [],
    );
    for (const [usage, failure] of findFailures(share, ruleOf(share, willBe))) {
      brokenAfter.add(usage);
      const isOld =
        origins.length > 0 &&
        origins.every((failures) => failures.get(usage)?.reason === failure.reason);
      if (!isOld) broken.set(usage, failure);
    }
  }

  const total = (side: "before" | "after"): number =>
    metrics.reduce((sum, change) => sum + change[side], 0);
  return {
    series: { before: total("before"), after: total("after") },
    metricCount: metrics.length,
    metrics: metrics.slice(0, MAX_LISTED),
    usageCount: knowledge.usages.length,
    brokenCount: broken.size,
    broken: [...broken.values()].sort(compareUsages).slice(0, MAX_LISTED),
    mendedCount: [...brokenBefore].filter((usage) => !brokenAfter.has(usage)).length,
  };
}

/** Every usage that the plan fails, once for each metric and segment. */
export function findBroken(knowledge: Knowledge, plan: Plan): BrokenUsage[] {
  const index = new PlanIndex(plan);
  const hasRule = (metric: string, segmentId: string): boolean =>
    index.ruleFor(metric, segmentId) !== undefined;
  return sharesOf(knowledge, index, hasRule).flatMap((share) => [
    ...findFailures(share, ruleOf(share, index)).values(),
  ]);
}

/** The usages of the series that a segment's rule for one metric governs, the weightiest first. */
export function findReaders(
  knowledge: Knowledge,
  plan: Plan,
  rule: { segmentId: string; metric: string },
): Reader[] {
  const index = new PlanIndex(plan);
  const isGoverned = (metric: string, segmentId: string): boolean =>
    metric === rule.metric && index.ruleFor(metric, segmentId)?.ownerId === rule.segmentId;

  const breakages = new Map<Usage, string | undefined>();
  for (const share of sharesOf(knowledge, index, isGoverned)) {
    const failures = findFailures(share, ruleOf(share, index));
    for (const { usage } of share.demands) {
      breakages.set(usage, breakages.get(usage) ?? failures.get(usage)?.reason);
    }
  }
  return Array.from(breakages, ([usage, breakage]) => ({ usage, breakage })).sort((one, other) =>
    compareUsages(one.usage, other.usage),
  );
}

/** A metric that has no series now may be back, so it counts in every segment. */
function sharesOf(
  knowledge: Knowledge,
  index: PlanIndex,
  isWanted: (metric: string, segmentId: string) => boolean,
): Share[] {
  const { inventory, usages, analyze } = knowledge;
  const names = [...namesIn(knowledge)].filter((metric) =>
    index.segmentIds.some((segmentId) => isWanted(metric, segmentId)),
  );
  return [...demandsByMetric(usages, new Set(names), analyze)].flatMap(([metric, demands]) => {
    const found = inventory.get(metric);
    const kind = found ? kindOf(found, inventory, demands) : "unknown";
    const bySegment = found && splitBySegment(found.series, index);
    return [...(bySegment?.keys() ?? index.segmentIds)]
      .filter((segmentId) => isWanted(metric, segmentId))
      .map((segmentId) => ({
        segmentId,
        metric,
        kind,
        series: bySegment?.get(segmentId),
        demands: demands.filter((demand) => reachesSegment(demand, index, segmentId)),
      }));
  });
}

function namesIn({ inventory, usages, analyze }: Knowledge): Set<string> {
  const named = usages.flatMap((usage) => {
    const analysis = analyze(usage);
    if ("error" in analysis) return [...possibleMetricNames(usage.query)];
    return analysis.needs.flatMap(({ metric }) => metric ?? []);
  });
  return new Set([...inventory.keys(), ...named]);
}

function findFailures(share: Share, rule: Rule | undefined): Map<Usage, BrokenUsage> {
  const { segmentId, metric, kind, series, demands } = share;
  const failures = new Map<Usage, BrokenUsage>();
  if (!rule) return failures;
  const knownLabels = series?.labelNames();
  for (const demand of demands) {
    const { usage } = demand;
    const labels = knownLabels ?? presumedLabels(demand, rule);
    const reason = breakageOf(rule, demand, { kind, labels });
    if (reason) failures.set(usage, { ...usage, segmentId, metric, reason });
  }
  return failures;
}

/** With no series to look at, a label exists if the rule or the query names it. */
function presumedLabels(demand: Demand, rule: Rule): string[] {
  return [...(rule.drop_labels ?? []), ...labelsNeededBy(demand, [])];
}

function ruleOf({ metric, segmentId }: Share, index: PlanIndex): Rule | undefined {
  return index.ruleFor(metric, segmentId)?.rule;
}

function keyOf({ segmentId, metric }: Share): string {
  return `${segmentId} ${metric}`;
}

function sizeOf({ before, after }: MetricChange): number {
  return Math.abs(before - after);
}
