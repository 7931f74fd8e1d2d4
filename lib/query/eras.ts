import { EMPTY_PLAN, PlanIndex, type AppliedPlan, type Plan } from "@/lib/rules/plan";
import { LOOKBACK_MS, type Rule } from "@/lib/rules/rule";
import { ruleListsOf, stepBetween } from "./plan-steps";
import type { Reach } from "./reach";
import type { Period } from "./time-set";

/** A time in which one metric's rules and the segments stayed as they were. */
export interface Era extends Period {
  index: PlanIndex;
}

const indexes = new WeakMap<Plan, PlanIndex>();

/** The plans that bear on a selector's readings. The first has no beginning. */
export function plansInReach(history: readonly AppliedPlan[], reach: Reach): AppliedPlan[] {
  // A change is felt for an interval and a lookback, and no interval is longer than the lookback.
  const earliestMs = reach.firstMs - reach.rangeMs - 2 * LOOKBACK_MS;
  // Raw series that resume bring along a sample from before the change.
  const latestMs = reach.lastMs + LOOKBACK_MS;
  const first = history.findLastIndex(({ effectiveAtMs }) => effectiveAtMs <= earliestMs);
  const last = history.findLastIndex(({ effectiveAtMs }) => effectiveAtMs <= latestMs);
  return [
    { plan: history[first]?.plan ?? EMPTY_PLAN, effectiveAtMs: -Infinity },
    ...history.slice(first + 1, last + 1),
  ];
}

/** None if none of the plans has a rule for the metric. The last has no end. */
export function erasOf(plans: readonly AppliedPlan[], metric: string): Era[] {
  const starts = [plans[0]];
  let isRuled = hasRule(metric, indexOf(plans[0].plan));
  for (let at = 1; at < plans.length; at++) {
    const step = stepBetween(plans[at - 1].plan, plans[at].plan);
    const changesRule = step.changesRuleOf(metric);
    if (changesRule || step.changesSegments) starts.push(plans[at]);
    isRuled ||= changesRule;
  }
  if (!isRuled) return [];

  // Any plan of an era would do, and an index takes memory, so all metrics share the newest.
  const newest = plans[plans.length - 1].plan;
  return starts.map(({ plan, effectiveAtMs }, at) => ({
    index: indexOf(at === starts.length - 1 ? newest : plan),
    fromMs: effectiveAtMs,
    toMs: starts[at + 1]?.effectiveAtMs ?? Infinity,
  }));
}

/** Every rule that is in any of the plans. */
export function rulesOf(plans: readonly AppliedPlan[]): Rule[] {
  const atFirst = [...ruleListsOf(plans[0].plan).values()];
  const later = plans.slice(1).map(({ plan }, at) => stepBetween(plans[at].plan, plan).rules);
  return [...new Set([...atFirst, ...later].flat())];
}

export function hasRule(metric: string, index: PlanIndex): boolean {
  return index.segmentIds.some((id) => index.ruleFor(metric, id));
}

function indexOf(plan: Plan): PlanIndex {
  const index = indexes.get(plan) ?? new PlanIndex(plan);
  indexes.set(plan, index);
  return index;
}
