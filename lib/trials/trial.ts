import { UserError } from "@/lib/errors/user-error";
import type { Edition } from "@/lib/rules/edition";
import { DEFAULT_SEGMENT_ID, PlanIndex, type AppliedPlan, type Plan } from "@/lib/rules/plan";
import { isPatternRule, type Rule } from "@/lib/rules/rule";
import type { RuleSwap } from "@/lib/rules/rule-edits";

/** A trial is a rule with `ingest` and this `managed_by`, so it has no state but the rules' history. */
export const TRIAL_MANAGER = "metricfold-trial";

export interface Trial {
  segmentId: string;
  metric: string;
  /** As it is in force. */
  rule: Rule;
  /** The segment's rule for the metric before the trial. */
  formerRule: Rule | undefined;
  /** Since when both forms have been stored as they are now. Undefined until they are. */
  startedAtMs: number | undefined;
}

export function isOnTrial(rule: Rule | undefined): rule is Rule {
  return rule?.ingest === true && rule.managed_by === TRIAL_MANAGER;
}

/** Why a rule cannot be tried, whatever reads its metric. */
export function findTrialObstacle(rule: Rule): string | undefined {
  if (rule.drop) return "a rule that drops the metric has no aggregates to compare";
  if (isPatternRule(rule)) {
    return `a ${rule.match_type} rule covers many metrics; try an exact rule on one of them`;
  }
  return undefined;
}

export function listTrials(plan: Plan, history: readonly AppliedPlan[]): Trial[] {
  const segmentIds = [DEFAULT_SEGMENT_ID, ...plan.segments.map(({ id }) => id)];
  return segmentIds.flatMap((segmentId) =>
    rulesOf(plan, segmentId)
      .filter(isOnTrial)
      .map((rule) => describeTrial(plan, history, segmentId, rule)),
  );
}

export function findTrial(trials: readonly Trial[], segmentId: string, metric: string): Trial {
  const trial = trials.find((each) => each.segmentId === segmentId && each.metric === metric);
  if (trial) return trial;
  throw new UserError(
    `this segment has no trial of ${JSON.stringify(metric)}; GET /api/trials lists them`,
    404,
  );
}

export function startingSwap(edition: Edition, segmentId: string, rule: Rule): RuleSwap {
  const { metric } = rule;
  const from = edition.ruleSetOf(segmentId).rules.find((each) => each.metric === metric);
  return { segmentId, metric, from, to: { ...rule, ingest: true, managed_by: TRIAL_MANAGER } };
}

/** Only the raw series stop. The aggregates go on unbroken. */
export function promotingSwap({ segmentId, metric, rule, formerRule }: Trial): RuleSwap {
  const { ingest, managed_by, ...promoted } = rule;
  const owner = formerRule?.managed_by && { managed_by: formerRule.managed_by };
  return { segmentId, metric, from: rule, to: { ...promoted, ...owner } };
}

export function discardingSwap({ segmentId, metric, rule, formerRule }: Trial): RuleSwap {
  return { segmentId, metric, from: rule, to: formerRule };
}

function describeTrial(
  plan: Plan,
  history: readonly AppliedPlan[],
  segmentId: string,
  rule: Rule,
): Trial {
  const { metric } = rule;
  const ruleIn = (each: Plan): Rule | undefined =>
    rulesOf(each, segmentId).find((candidate) => candidate.metric === metric);
  const foldIn = (each: Plan): string | undefined =>
    new PlanIndex(each).treatmentOf(metric, segmentId).foldKey;

  const fold = foldIn(plan);
  const former = history.findLast((applied) => !isOnTrial(ruleIn(applied.plan)));
  const lastOther = history.findLastIndex(
    (applied) => applied === former || foldIn(applied.plan) !== fold,
  );
  return {
    segmentId,
    metric,
    rule,
    formerRule: former && ruleIn(former.plan),
    startedAtMs: history.at(lastOther + 1)?.effectiveAtMs,
  };
}

function rulesOf(plan: Plan, segmentId: string): Rule[] {
  if (segmentId === DEFAULT_SEGMENT_ID) return plan.defaultRules;
  return plan.segments.find(({ id }) => id === segmentId)?.rules ?? [];
}
