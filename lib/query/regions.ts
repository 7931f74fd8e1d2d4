import type { Matcher } from "@/lib/promql/ast";
import { admits, admitsOtherThan, patternOf } from "@/lib/promql/matchers";
import { SEGMENT_LABEL } from "@/lib/rules/markers";
import { DEFAULT_SEGMENT_ID, type Plan, type PlanIndex, type Treatment } from "@/lib/rules/plan";
import { dropsLabel, type Rule } from "@/lib/rules/rule";
import { hasRule, type Era } from "./eras";
import { TimeSet, type Period } from "./time-set";

export interface RuleSource {
  rule: Rule;
  /** The name of the segment whose rule set holds the rule, if there are segments. */
  segmentName: string | undefined;
}

/** One unbroken run of a rule's outputs in one segment. */
export interface Fold extends Period, RuleSource {
  /** Tell its outputs from those of other segments. */
  matchers: Matcher[];
  losesSegmentLabel: boolean;
}

/** Series of one metric that every plan in view has treated alike. */
export interface Region {
  /** Select its raw series. */
  matchers: Matcher[];
  storesRaw: TimeSet;
  /** A fold that spans several regions is the same object in each. */
  folds: Fold[];
  drops: Array<Period & RuleSource>;
  /** Each time that the stored form changed, with the rule that came or went. */
  changes: Array<RuleSource & { atMs: number }>;
}

/** Values of one segment label, or all values but these. */
interface Share {
  label: string;
  values: string[];
  isRest: boolean;
}

/** The regions that the matchers can select from; none if no rule ever touched the metric. */
export function regionsOf(metric: string, matchers: readonly Matcher[], eras: Era[]): Region[] {
  const ruledEras = eras.filter(({ index }) => hasRule(metric, index));
  if (ruledEras.length === 0) return [];

  // There is more than one label only if all segments were once replaced.
  let combinations: Share[][] = [[]];
  for (const label of new Set(ruledEras.flatMap(({ index }) => index.plan.segmentLabel ?? []))) {
    const shares = sharesOf(metric, label, ruledEras).filter(({ values, isRest }) =>
      isRest
        ? admitsOtherThan(matchers, label, values)
        : values.some((value) => admits(matchers, label, value)),
    );
    combinations = combinations.flatMap((others) => shares.map((share) => [...others, share]));
  }
  const folds = new Map<string, Fold>();
  return combinations.map((shares) => traceRegion(metric, shares, eras, folds));
}

/** Sorts a label's values by what became of their series. */
function sharesOf(metric: string, label: string, eras: Era[]): Share[] {
  const plans = eras.map(({ index }) => index).filter(({ plan }) => plan.segmentLabel === label);
  const formsByPlan = plans.map(
    (index) => new Map(index.segmentIds.map((id) => [id, formOf(index.treatmentOf(metric, id))])),
  );
  const fateOf = (segmentIn: (index: PlanIndex) => string): string =>
    plans.map((index, position) => formsByPlan[position].get(segmentIn(index))).join();

  const defaultFate = fateOf(() => DEFAULT_SEGMENT_ID);
  const valuesByFate = new Map<string, string[]>();
  for (const value of new Set(plans.flatMap(({ plan }) => claimedValuesOf(plan)))) {
    const fate = fateOf((index) => index.segmentOf(value));
    if (fate === defaultFate) continue;
    const values = valuesByFate.get(fate) ?? [];
    values.push(value);
    valuesByFate.set(fate, values);
  }
  const lists = [...valuesByFate.values()];
  return [
    { label, values: lists.flat(), isRest: true },
    ...lists.map((values) => ({ label, values, isRest: false })),
  ];
}

function traceRegion(
  metric: string,
  shares: Share[],
  eras: Era[],
  known: Map<string, Fold>,
): Region {
  const rawPeriods: Period[] = [];
  const { folds, drops, changes }: Pick<Region, "folds" | "drops" | "changes"> = {
    folds: [],
    drops: [],
    changes: [],
  };
  let before: { treatment: Treatment; source: RuleSource | undefined } | undefined;

  for (const { index, fromMs, toMs } of eras) {
    const share = shares.find(({ label }) => label === index.plan.segmentLabel);
    const segmentId =
      !share || share.isRest ? DEFAULT_SEGMENT_ID : index.segmentOf(share.values[0]);
    const treatment = index.treatmentOf(metric, segmentId);
    const source = sourceOf(index, metric, segmentId);

    if (treatment.storesRaw) rawPeriods.push({ fromMs, toMs });
    if (source?.rule.drop) drops.push({ ...source, fromMs, toMs });
    if (source && treatment.foldKey !== undefined) {
      if (treatment.foldKey !== before?.treatment.foldKey) {
        const key = fromMs + treatment.foldKey;
        const fold = known.get(key) ?? {
          ...source,
          fromMs,
          toMs,
          ...outputsOf(index, segmentId, source.rule),
        };
        known.set(key, fold);
        folds.push(fold);
      }
      // A fold goes on through a change of delay, and the latest delay is the one that counts.
      Object.assign(folds[folds.length - 1], source, { toMs });
    }
    const cause = source ?? before?.source;
    if (before && cause && formOf(treatment) !== formOf(before.treatment)) {
      changes.push({ ...cause, atMs: fromMs });
    }
    before = { treatment, source };
  }
  const storesRaw = TimeSet.of(rawPeriods);
  return { matchers: shares.flatMap(matchersOf), storesRaw, folds, drops, changes };
}

function sourceOf(index: PlanIndex, metric: string, segmentId: string): RuleSource | undefined {
  const found = index.ruleFor(metric, segmentId);
  if (!found) return undefined;
  const ownerName = index.segmentWithId(found.ownerId)?.name ?? DEFAULT_SEGMENT_ID;
  return { rule: found.rule, segmentName: index.plan.segments.length > 0 ? ownerName : undefined };
}

function outputsOf(
  index: PlanIndex,
  segmentId: string,
  rule: Rule,
): Pick<Fold, "matchers" | "losesSegmentLabel"> {
  const label = index.plan.segmentLabel;
  if (label === null) return { matchers: [], losesSegmentLabel: false };

  const losesSegmentLabel = dropsLabel(rule, label);
  const marked = (value: string): Matcher => ({ name: SEGMENT_LABEL, op: "=", value });
  if (index.marksSegment(rule, segmentId)) {
    return { matchers: [marked(segmentId)], losesSegmentLabel };
  }

  const segment = index.segmentWithId(segmentId);
  const values = segment?.values ?? claimedValuesOf(index.plan);
  const matchers = [...matchersOf({ label, values, isRest: !segment }), marked("")];
  return { matchers, losesSegmentLabel };
}

function matchersOf({ label, values, isRest }: Share): Matcher[] {
  if (values.length === 0) return [];
  return [{ name: label, op: isRest ? "!~" : "=~", value: patternOf(values) }];
}

function claimedValuesOf(plan: Plan): string[] {
  return plan.segments.flatMap(({ values }) => values);
}

function formOf({ storesRaw, foldKey }: Treatment): string {
  return `${storesRaw} ${foldKey}`;
}
