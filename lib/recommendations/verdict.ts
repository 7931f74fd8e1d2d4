import { dropsLabel, type Rule } from "@/lib/rules/rule";
import type { Decision } from "./decision";
import { countUsages, testimonyOf } from "./demands";
import type { DroppedLabel, KeptLabel, Verdict } from "./recommendation";
import { countStored, type Subject } from "./subject";

export interface RulesInForce {
  own: Rule | undefined;
  now: Rule | undefined;
  /** Once every recommendation is applied. */
  after: Rule | undefined;
}

/** Adds the counts and the evidence to a decision. */
export function toVerdict(
  segmentId: string,
  subject: Subject,
  decision: Decision,
  rules: RulesInForce,
): Verdict {
  const { metric, series, labels, demands } = subject;
  const { evidence, holders } = testimonyOf(demands, labels);
  const keptNames = labels.filter((name) => !rules.after || !losesLabel(rules.after, name));
  const describe = (name: string): DroppedLabel => ({
    name,
    cardinality: series?.cardinality(name) ?? 0,
  });

  const groups = series?.countGroups(keptNames) ?? 0;
  const seriesPerGroup = rules.after?.aggregations?.length ?? 1;
  const describeKept = (name: string): KeptLabel => {
    const groupsWithout = series?.countGroups(keptNames.filter((other) => other !== name)) ?? 0;
    const unusedFor = rules.after ? "rule" : "no-saving";
    return {
      ...describe(name),
      keptFor: subject.pinnedLabels.get(name) ?? (holders.has(name) ? "usage" : unusedFor),
      holders: holders.get(name) ?? 0,
      seriesCost: (groups - groupsWithout) * seriesPerGroup,
    };
  };

  return {
    segmentId,
    metric,
    ...decision,
    currentRule: rules.own,
    series: {
      received: series?.size ?? 0,
      storedNow: countStored(subject, rules.now),
      storedAfter: countStored(subject, rules.after),
    },
    keptLabels: keptNames.map(describeKept),
    droppedLabels: labels.filter((name) => !keptNames.includes(name)).map(describe),
    usageCounts: countUsages(demands),
    evidence,
  };
}

/** A prefix or suffix rule always stays: a metric that it does not suit gets an exact rule. */
export function keepPatternRule(segmentId: string, rule: Rule): Verdict {
  return {
    segmentId,
    metric: rule.metric,
    action: "keep",
    reason: "rule-is-safe",
    explanation: `Each metric that this ${rule.match_type} rule matches has a verdict of its own.`,
    rule,
    currentRule: rule,
    series: { received: 0, storedNow: 0, storedAfter: 0 },
    keptLabels: [],
    droppedLabels: [],
    usageCounts: { rules: 0, queries: 0, dashboards: 0 },
    evidence: [],
  };
}

function losesLabel(rule: Rule, label: string): boolean {
  return rule.drop === true || dropsLabel(rule, label);
}
