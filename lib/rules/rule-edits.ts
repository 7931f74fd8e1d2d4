import { isDeepStrictEqual } from "node:util";
import { UserError } from "@/lib/errors/user-error";
import { plural } from "@/lib/text/plural";
import { listDifferences, type RuleDifference } from "./differences";
import type { Edition, RuleSet } from "./edition";
import { MAX_RULES } from "./parse-rules";
import { isPatternRule, type Rule } from "./rule";
import type { Edit } from "./rulebook";

/** The rule set that a write is meant for, and the version of it that the writer has seen. */
export interface Target {
  segmentId: string;
  ifMatch: string | null;
}

export function replaceRules(target: Target, rules: Rule[]): Edit {
  return (edition) => {
    const differences = listDifferences(edition.ruleSetOf(target.segmentId).rules, rules);
    const summary =
      differences.length > 0 ? summarize(differences) : `Saved ${plural(rules.length, "rule")}`;
    return editRuleSet(target, summary, () => rules)(edition);
  };
}

/** Makes the rules what they were as of an earlier version. That is a new version like any other. */
export function restoreRules(target: Target, past: Edition): Edit {
  const { rules } = past.ruleSetOf(target.segmentId);
  return editRuleSet(target, `Restored version ${past.plan.version}`, () => rules);
}

export function createRule(target: Target, rule: Rule): Edit {
  return editRuleSet(target, `Added the rule for ${rule.metric}`, (rules) => {
    if (rules.some(({ metric }) => metric === rule.metric)) {
      throw new UserError(`there is a rule for "${rule.metric}" already; change it with PUT`, 409);
    }
    if (rules.length >= MAX_RULES) throw tooManyRules();
    return [...rules, rule];
  });
}

export function updateRule(target: Target, rule: Rule): Edit {
  return editRuleSet(target, `Changed the rule for ${rule.metric}`, (rules) =>
    rules.with(positionOfRule(rules, rule.metric), rule),
  );
}

export function deleteRule(target: Target, metric: string): Edit {
  return editRuleSet(target, `Removed the rule for ${metric}`, (rules) =>
    rules.toSpliced(positionOfRule(rules, metric), 1),
  );
}

/** One rule as the writer saw it, and as it should be. */
export interface RuleSwap extends RuleDifference {
  segmentId: string;
  /** The metric of the rule that `to` goes in front of. Without it, a new rule goes last. */
  aheadOf?: string;
}

/** All or nothing, across segments. It fails only if a rule that it names has changed. */
export function swapRules(swaps: readonly RuleSwap[]): Edit {
  return (edition) => {
    const sets = new Map<string, Map<string, Rule>>();
    const placed = new Map<Rule, string>();
    for (const { segmentId, metric, from, to, aheadOf } of swaps) {
      const id = edition.resolveSegment(segmentId);
      const rules =
        sets.get(id) ?? new Map(edition.ruleSetOf(id).rules.map((rule) => [rule.metric, rule]));
      sets.set(id, rules);
      if (!isDeepStrictEqual(rules.get(metric), from)) {
        throw new UserError(
          `the rule for "${metric}" has changed since you read it; look again`,
          412,
        );
      }
      if (to) rules.set(metric, to);
      else rules.delete(metric);
      if (to && aheadOf !== undefined) placed.set(to, aheadOf);
    }
    if ([...sets.values()].some(({ size }) => size > MAX_RULES)) throw tooManyRules();
    return {
      summary: summarize(swaps),
      ruleSets: Array.from(sets, ([id, rules]) => [id, arrange([...rules.values()], placed)]),
    };
  };
}

/** Moves each placed rule in front of the one that it names, which itself has to stay put. */
function arrange(rules: Rule[], placed: ReadonlyMap<Rule, string>): Rule[] {
  const staying = rules.filter((rule) => !placed.has(rule));
  const leaders = new Map(staying.map(({ metric }): [string, Rule[]] => [metric, []]));
  for (const rule of rules) {
    const aheadOf = placed.get(rule);
    if (aheadOf === undefined) continue;
    const others = leaders.get(aheadOf);
    if (!others) {
      throw new UserError(
        `"${rule.metric}" cannot go ahead of "${aheadOf}", whose rule is gone or moves too; look again`,
        412,
      );
    }
    others.push(rule);
  }
  return staying.flatMap((rule) => [...(leaders.get(rule.metric) ?? []), rule]);
}

/** The swaps that lead back from `after`. A prefix or suffix rule returns to its rank among those. */
export function swapsToUndo(
  swaps: readonly RuleSwap[],
  before: Edition,
  after: Edition,
): RuleSwap[] {
  const segmentIds = new Set(swaps.map(({ segmentId }) => before.resolveSegment(segmentId)));
  return [...segmentIds].flatMap((segmentId) => {
    const [was, is] = [before, after].map((edition) => edition.ruleSetOf(segmentId).rules);
    const remaining = new Set(is.map(({ metric }) => metric));
    const followers = new Map<string, string | undefined>();
    let follower: string | undefined;
    for (const { metric } of was.filter(isPatternRule).reverse()) {
      if (remaining.has(metric)) follower = metric;
      else followers.set(metric, follower);
    }
    return listDifferences(is, was).map((difference) => ({
      segmentId,
      ...difference,
      aheadOf: followers.get(difference.metric),
    }));
  });
}

function summarize(swaps: readonly RuleDifference[]): string {
  const verbs = new Set(
    swaps.map(({ from, to }) => (!from ? "Added" : to ? "Changed" : "Removed")),
  );
  const verb = verbs.size === 1 ? [...verbs][0] : "Changed";
  return `${verb} ${swaps.length === 1 ? `the rule for ${swaps[0].metric}` : plural(swaps.length, "rule")}`;
}

function tooManyRules(): UserError {
  return new UserError(`a segment holds at most ${MAX_RULES} rules; remove some first`);
}

export function positionOfRule(rules: readonly Rule[], metric: string): number {
  const position = rules.findIndex((rule) => rule.metric === metric);
  if (position < 0) throw new UserError(`this segment has no rule for "${metric}"`, 404);
  return position;
}

function editRuleSet(target: Target, summary: string, rewrite: (rules: Rule[]) => Rule[]): Edit {
  return (edition) => {
    // The segment may have been deleted while this edit waited for its turn.
    const segmentId = edition.resolveSegment(target.segmentId);
    const ruleSet = edition.ruleSetOf(segmentId);
    checkPrecondition(ruleSet, target.ifMatch?.trim());
    return { summary, ruleSets: [[segmentId, rewrite(ruleSet.rules)]] };
  };
}

function checkPrecondition({ rules, etag }: RuleSet, ifMatch: string | undefined): void {
  if (!ifMatch) {
    // Clients leave it out on the first write to a new segment, where there is nothing to lose.
    if (rules.length === 0) return;
    throw new UserError("If-Match is missing; GET the rules and send back their ETag", 412);
  }
  // A shell may have eaten the quotes, and a compressing proxy may have made the tag weak.
  const bare = (tag: string): string => tag.trim().replace(/^W\//, "").replaceAll('"', "");
  if (ifMatch === "*" || ifMatch.split(",").map(bare).includes(bare(etag))) return;
  throw new UserError(
    "the rules have changed since you read them; GET them again and send the new ETag as If-Match",
    412,
  );
}
