import { PatternIndex } from "./pattern-index";
import { dropsLabel, intervalMsOf, isPatternRule, type Rule } from "./rule";

export const DEFAULT_SEGMENT_ID = "default";

export interface PlanSegment {
  id: string;
  name: string;
  /** The values of the plan's segment label that this segment owns. */
  values: string[];
  fallbackToDefault: boolean;
  rules: Rule[];
}

/** Every rule and segment in force at one time. Any change makes a plan with a higher version. */
export interface Plan {
  version: number;
  /** Null while there are no segments. */
  segmentLabel: string | null;
  /** All but the default segment, which owns every series that these do not. */
  segments: PlanSegment[];
  defaultRules: Rule[];
}

/** A plan, and the time on the aggregator's clock from which it was followed. */
export interface AppliedPlan {
  plan: Plan;
  effectiveAtMs: number;
}

export const EMPTY_PLAN: Plan = { version: 0, segmentLabel: null, segments: [], defaultRules: [] };

/** What happens to one metric in one segment. */
export interface Treatment {
  rule: Rule | undefined;
  storesRaw: boolean;
  /**
   * Set if the series are aggregated. While it stays the same from plan to plan, the outputs go on
   * unbroken; when it changes, they end and new ones start.
   */
  foldKey: string | undefined;
}

const UNTOUCHED: Treatment = { rule: undefined, storesRaw: true, foldKey: undefined };

/** Finds a metric's rule: an exact one, else the first prefix or suffix rule that matches. */
class RuleMatcher {
  private readonly exact = new Map<string, Rule>();
  private readonly patterns: PatternIndex;

  constructor(rules: readonly Rule[]) {
    for (const rule of rules) {
      if (!isPatternRule(rule)) this.exact.set(rule.metric, rule);
    }
    this.patterns = new PatternIndex(rules);
  }

  find(metric: string): Rule | undefined {
    return this.exact.get(metric) ?? this.patterns.find(metric);
  }
}

// Successive plans share the rule lists that did not change, and so share their matchers.
const matchers = new WeakMap<readonly Rule[], RuleMatcher>();

function findRule(rules: readonly Rule[], metric: string): Rule | undefined {
  let matcher = matchers.get(rules);
  if (!matcher) {
    matcher = new RuleMatcher(rules);
    matchers.set(rules, matcher);
  }
  return matcher.find(metric);
}

/** The one reading of a plan that the aggregator, the query mapping and the recommender share. */
export class PlanIndex {
  /** The default segment comes first. */
  readonly segmentIds: readonly string[];
  private readonly segmentsById = new Map<string, PlanSegment>();
  private readonly segmentIdsByValue = new Map<string, string>();
  private readonly territories = new Map<string, string>();

  constructor(readonly plan: Plan) {
    for (const segment of plan.segments) {
      this.segmentsById.set(segment.id, segment);
      for (const value of segment.values) this.segmentIdsByValue.set(value, segment.id);
      this.territories.set(segment.id, this.describeTerritory(segment.values));
    }
    const claimedValues = [...this.segmentIdsByValue.keys()];
    this.territories.set(DEFAULT_SEGMENT_ID, this.describeTerritory(claimedValues));
    this.segmentIds = [DEFAULT_SEGMENT_ID, ...this.segmentsById.keys()];
  }

  /** The segment that owns a value of the segment label; pass "" for a series without the label. */
  segmentOf(labelValue: string): string {
    return this.segmentIdsByValue.get(labelValue) ?? DEFAULT_SEGMENT_ID;
  }

  /** Undefined for the default segment. */
  segmentWithId(segmentId: string): PlanSegment | undefined {
    return this.segmentsById.get(segmentId);
  }

  fallsBack(segmentId: string): boolean {
    return this.segmentsById.get(segmentId)?.fallbackToDefault ?? false;
  }

  /** The rule in force, and the segment whose rule set holds it. */
  ruleFor(metric: string, segmentId: string): { rule: Rule; ownerId: string } | undefined {
    const segment = this.segmentsById.get(segmentId);
    if (segment) {
      const own = findRule(segment.rules, metric);
      if (own) return { rule: own, ownerId: segmentId };
      if (!segment.fallbackToDefault) return undefined;
    }
    const rule = findRule(this.plan.defaultRules, metric);
    return rule && { rule, ownerId: DEFAULT_SEGMENT_ID };
  }

  treatmentOf(metric: string, segmentId: string): Treatment {
    const rule = this.ruleFor(metric, segmentId)?.rule;
    if (!rule) return UNTOUCHED;
    if (rule.drop) return { rule, storesRaw: false, foldKey: undefined };

    const foldKey = JSON.stringify([
      segmentId,
      this.territories.get(segmentId),
      rule.keep_labels?.toSorted() ?? [],
      rule.drop_labels?.toSorted() ?? [],
      rule.aggregations?.toSorted(),
      intervalMsOf(rule),
    ]);
    return { rule, storesRaw: rule.ingest === true, foldKey };
  }

  /** Whether outputs need the segment marker to stay apart from those of other segments. */
  marksSegment(rule: Rule, segmentId: string): boolean {
    const label = this.plan.segmentLabel;
    return segmentId !== DEFAULT_SEGMENT_ID && label !== null && dropsLabel(rule, label);
  }

  private describeTerritory(values: string[]): string {
    return values.length === 0 ? "" : JSON.stringify([this.plan.segmentLabel, values.toSorted()]);
  }
}
