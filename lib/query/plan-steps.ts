import { isDeepStrictEqual } from "node:util";
import { PatternIndex } from "@/lib/rules/pattern-index";
import { EMPTY_PLAN, type AppliedPlan, type Plan, type PlanSegment } from "@/lib/rules/plan";
import { isPatternRule, type Rule } from "@/lib/rules/rule";

/**
 * What differs between one plan and the next. A tool that writes rules one at a time leaves
 * thousands of plans, of which one or two concern any one metric.
 */
export class PlanStep {
  /** Those that came or went. A changed rule is here in both forms. */
  readonly rules: Rule[];
  readonly changesSegments: boolean;
  private readonly exactNames: Set<string>;
  private readonly patterns: PatternIndex;

  constructor(
    readonly before: Plan,
    after: Plan,
  ) {
    const [listsBefore, listsAfter] = [before, after].map(ruleListsOf);
    const segmentIds = new Set([...listsBefore.keys(), ...listsAfter.keys()]);
    this.rules = [...segmentIds].flatMap((id) =>
      changedRules(listsBefore.get(id) ?? [], listsAfter.get(id) ?? []),
    );
    this.patterns = new PatternIndex(this.rules);
    this.exactNames = new Set(this.rules.filter((rule) => !isPatternRule(rule)).map(nameOf));
    this.changesSegments =
      before.segmentLabel !== after.segmentLabel ||
      before.segments.length !== after.segments.length ||
      before.segments.some((segment, at) => !isDrawnAlike(segment, after.segments[at]));
  }

  changesRuleOf(metric: string): boolean {
    return this.exactNames.has(metric) || this.patterns.find(metric) !== undefined;
  }
}

const stepsByOutcome = new WeakMap<Plan, PlanStep>();

export function stepBetween(before: Plan, after: Plan): PlanStep {
  let step = stepsByOutcome.get(after);
  if (step?.before !== before) stepsByOutcome.set(after, (step = new PlanStep(before, after)));
  return step;
}

export function hasEverHadRule(history: readonly AppliedPlan[], metric: string): boolean {
  return history.some(({ plan }, at) =>
    stepBetween(history[at - 1]?.plan ?? EMPTY_PLAN, plan).changesRuleOf(metric),
  );
}

/** By segment id, where the default segment has none. */
export function ruleListsOf({ defaultRules, segments }: Plan): Map<string, Rule[]> {
  return new Map([["", defaultRules], ...segments.map(({ id, rules }) => [id, rules] as const)]);
}

/** Plans share their unchanged rules, so identity tells them apart. */
function changedRules(before: Rule[], after: Rule[]): Rule[] {
  if (before === after) return [];
  const shortest = Math.min(before.length, after.length);
  let head = 0;
  while (head < shortest && before[head] === after[head]) head++;
  let tail = 0;
  while (head + tail < shortest && before.at(-1 - tail) === after.at(-1 - tail)) tail++;

  const gone = new Set(before.slice(head, before.length - tail));
  const come = new Set(after.slice(head, after.length - tail));
  // The first pattern that matches wins, so one that has only moved counts too.
  return [...new Set([...gone, ...come])].filter(
    (rule) => isPatternRule(rule) || !gone.has(rule) || !come.has(rule),
  );
}

function isDrawnAlike(one: PlanSegment, other: PlanSegment): boolean {
  return (
    one.id === other.id &&
    one.name === other.name &&
    one.fallbackToDefault === other.fallbackToDefault &&
    isDeepStrictEqual(one.values, other.values)
  );
}

function nameOf({ metric }: Rule): string {
  return metric;
}
