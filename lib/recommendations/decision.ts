import { intervalMsOf, isPatternRule, type Rule } from "@/lib/rules/rule";
import { findBreakage, findDoubleCount } from "./breakage";
import { findViolation, propose, type Refusal } from "./proposal";
import type { Verdict } from "./recommendation";
import { countStored, type Subject } from "./subject";

/** Each change of rule leaves a gap in graphs, so a safe rule changes only for this much saving. */
const WORTHWHILE_SAVING = 0.1;

export type Decision = Pick<Verdict, "action" | "reason" | "explanation" | "rule">;

export interface CurrentRules {
  /** The segment's rule that is listed under the metric's name. */
  own: Rule | undefined;
  /** What applies without it: a prefix or suffix rule, or a default rule. */
  inherited: Rule | undefined;
  /** Whether the inherited rule is one that its own verdict will mend if need be. */
  isInheritedJudged: boolean;
}

export function decide(subject: Subject, rules: CurrentRules): Decision {
  if (subject.isExempt) {
    const explanation = "An exemption turns recommendations off for it.";
    return { action: rules.own ? "keep" : "none", reason: "exempt", explanation, rule: rules.own };
  }
  return rules.own ? reviewRule(subject, rules.own, rules.inherited) : considerRule(subject, rules);
}

function considerRule(subject: Subject, { inherited, isInheritedJudged }: CurrentRules): Decision {
  const proposal = propose(subject);
  const breakage = inherited && findBreakage(inherited, subject);

  if ("obstacle" in proposal) {
    if (!breakage || isInheritedJudged) return { action: "none", ...reasonOf(proposal) };
    return { action: "add", ...reasonOf(proposal), rule: rawKeepingRule(subject) };
  }
  if (breakage) {
    return { action: "add", reason: "rule-breaks-usage", explanation: breakage, ...proposal };
  }
  if (inherited && !savesEnough(subject, proposal.rule, inherited)) {
    const explanation = `The rule for "${inherited.metric}" that applies to it serves every usage.`;
    return { action: "none", reason: "rule-is-safe", explanation };
  }
  return { action: "add", ...reasonToAggregate(subject), ...proposal };
}

function reviewRule(subject: Subject, own: Rule, inherited: Rule | undefined): Decision {
  const proposal = propose(subject);
  const breakage = findBreakage(own, subject);
  const violation = findViolation(own, subject);
  // A prefix or suffix rule that is spelled like the metric also serves others, so it cannot go.
  const isPattern = isPatternRule(own);

  if ("rule" in proposal && !isPattern) {
    const rule = withSettingsOf(own, proposal.rule);
    if (breakage) {
      return { action: "update", reason: "rule-breaks-usage", explanation: breakage, rule };
    }
    if (violation) return { action: "update", reason: "exempt", explanation: violation, rule };
    // A rule with `ingest` is on trial, and ending that is for its author to decide.
    if (!own.ingest && savesEnough(subject, rule, own)) {
      return { action: "update", ...reasonToAggregate(subject), rule };
    }
  }

  const reason = "obstacle" in proposal ? proposal.obstacle : "rule-breaks-usage";
  const fault =
    breakage ?? findDoubleCount(own, subject) ?? (subject.isUsageKnown ? violation : undefined);
  if (fault && !isPattern && !(inherited && findBreakage(inherited, subject))) {
    return { action: "remove", reason, explanation: fault };
  }
  if (!breakage) {
    const reason = subject.series ? "rule-is-safe" : "no-active-series";
    return { action: "keep", reason, explanation: "The rule breaks no known usage.", rule: own };
  }
  const explanation = `${breakage} Removing it is not safe either, so it should store the raw series.`;
  const rule = own.drop ? withSettingsOf(own, rawKeepingRule(subject)) : { ...own, ingest: true };
  return { action: "update", reason, explanation, rule };
}

/** No rule says "leave this metric alone"; the nearest stores the raw series and next to no more. */
function rawKeepingRule({ metric }: Subject): Rule {
  return { metric, keep_labels: ["job"], aggregations: ["count"], ingest: true };
}

/** Carries over what usage has no say in. */
function withSettingsOf(own: Rule, rule: Rule): Rule {
  const { match_type, aggregation_interval, aggregation_delay, managed_by } = own;
  const isFiner = intervalMsOf(own) <= intervalMsOf(rule);
  return {
    ...rule,
    ...(match_type !== undefined && { match_type }),
    ...(aggregation_interval !== undefined && isFiner && { aggregation_interval }),
    ...(aggregation_delay !== undefined && { aggregation_delay }),
    ...(managed_by !== undefined && { managed_by }),
  };
}

function savesEnough(subject: Subject, rule: Rule, current: Rule): boolean {
  return countStored(subject, rule) < countStored(subject, current) * (1 - WORTHWHILE_SAVING);
}

function reasonOf({ obstacle, explanation }: Refusal): Pick<Decision, "reason" | "explanation"> {
  return { reason: obstacle, explanation };
}

function reasonToAggregate({ demands }: Subject): Pick<Decision, "reason" | "explanation"> {
  return demands.length === 0
    ? { reason: "unused", explanation: "No known dashboard, rule or query reads it." }
    : { reason: "partly-used", explanation: "No known usage needs the labels that it loses." };
}
