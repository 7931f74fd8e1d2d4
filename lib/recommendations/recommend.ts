import { splitBySegment } from "@/lib/inventory/browse";
import type { Inventory } from "@/lib/inventory/inventory";
import type { SeriesSet } from "@/lib/inventory/series-set";
import { DEFAULT_SEGMENT_ID, PlanIndex, type Plan } from "@/lib/rules/plan";
import type { Rule } from "@/lib/rules/rule";
import type { Analyze } from "@/lib/usage/analysis-cache";
import { analyzeUsage } from "@/lib/usage/analyze-usage";
import type { Usage } from "@/lib/usage/usage";
import { decide, type Decision } from "./decision";
import { demandsByMetric, reachesSegment, type Demand } from "./demands";
import { ExemptionSet, exemptionsIn } from "./exemption-set";
import { kindOf, type MetricKind } from "./metric-kind";
import type { Exemption, Protections, Verdict } from "./recommendation";
import { RuleSet } from "./rule-set";
import type { Subject } from "./subject";
import { keepPatternRule, toVerdict } from "./verdict";

export interface RecommenderInput {
  inventory: Inventory;
  plan: Plan;
  usages: readonly Usage[];
  protections: Protections;
  analyze?: Analyze;
}

interface Metric {
  name: string;
  kind: MetricKind;
  demands: Demand[];
  exemptions: Exemption[];
  seriesBySegment: Map<string, SeriesSet>;
}

/** What is to become of a metric in one segment. */
interface Judgement {
  id: string;
  subject: Subject;
  own: Rule | undefined;
  pattern: Rule | undefined;
  decision: Decision;
  needsDefault: boolean;
}

/**
 * A verdict for each metric in each segment where it has series or a rule. Each counts only its
 * segment's own series, so that the counts of all verdicts add up.
 */
export function recommend(input: RecommenderInput): Verdict[] {
  return new Recommender(input).run();
}

class Recommender {
  private readonly index: PlanIndex;
  private readonly defaultRules: RuleSet;
  private readonly segmentRules: Map<string, RuleSet>;
  private readonly exemptions: ExemptionSet;

  constructor(private readonly input: RecommenderInput) {
    const { plan } = input;
    this.index = new PlanIndex(plan);
    this.defaultRules = new RuleSet(plan.defaultRules);
    this.segmentRules = new Map(plan.segments.map(({ id, rules }) => [id, new RuleSet(rules)]));
    this.exemptions = new ExemptionSet(input.protections.exemptions);
  }

  run(): Verdict[] {
    const ruleSets = new Map([[DEFAULT_SEGMENT_ID, this.defaultRules], ...this.segmentRules]);
    const ruledNames = [...ruleSets.values()].flatMap((set) =>
      set.exactRules.map(({ metric }) => metric),
    );
    const names = new Set([...this.input.inventory.keys(), ...ruledNames].sort());

    const { usages, analyze = analyzeUsage } = this.input;
    const verdicts = [...demandsByMetric(usages, names, analyze)].flatMap(([name, demands]) =>
      this.judge(this.describeMetric(name, demands)),
    );
    return [...ruleSets].flatMap(([segmentId, { patternRules }]) => {
      const own = verdicts.filter((verdict) => verdict.segmentId === segmentId);
      const byMetric = new Map(own.map((verdict) => [verdict.metric, verdict]));
      const patternVerdicts = patternRules.map(
        (rule) => byMetric.get(rule.metric) ?? keepPatternRule(segmentId, rule),
      );
      // The verdicts on prefix and suffix rules come first, as their order has a meaning.
      return [...new Set([...patternVerdicts, ...own])];
    });
  }

  private describeMetric(name: string, demands: Demand[]): Metric {
    const { inventory } = this.input;
    const metric = inventory.get(name);
    const known = { name, demands, exemptions: this.exemptions.matching(name) };
    if (!metric) return { ...known, kind: "unknown", seriesBySegment: new Map() };
    const seriesBySegment = splitBySegment(metric.series, this.index);
    return { ...known, kind: kindOf(metric, inventory, demands), seriesBySegment };
  }

  /** The segments come first, since the default rule must suit those that end up under it. */
  private judge(metric: Metric): Verdict[] {
    const segments: Judgement[] = [];
    const dependants: string[] = [];
    for (const [id, rules] of this.segmentRules) {
      const own = rules.listedUnder(metric.name);
      const pattern = rules.patternFor(metric.name);
      const mayFallBack = !pattern && this.index.fallsBack(id);
      // Each segment's verdicts can be applied alone, so one that is yet to get a rule counts too.
      let needsDefault = mayFallBack && !own;

      if (own || metric.seriesBySegment.has(id)) {
        const subject = this.subjectOf(metric, id, []);
        const inherited = mayFallBack ? this.ruleNow(metric, DEFAULT_SEGMENT_ID) : pattern;
        const decision = decide(subject, { own, inherited, isInheritedJudged: mayFallBack });
        needsDefault ||= mayFallBack && decision.action === "remove";
        segments.push({ id, subject, own, pattern, decision, needsDefault });
      }
      if (needsDefault) dependants.push(id);
    }

    const subject = this.subjectOf(metric, DEFAULT_SEGMENT_ID, dependants);
    const own = this.defaultRules.listedUnder(metric.name);
    const pattern = this.defaultRules.patternFor(metric.name);
    const decision = decide(subject, { own, inherited: pattern, isInheritedJudged: false });
    const defaultAfter = decision.rule ?? pattern;

    const all = [
      { id: DEFAULT_SEGMENT_ID, subject, own, pattern, decision, needsDefault: false },
      ...segments,
    ];
    return all
      .filter((each) => isWorthTelling(each.subject, each.decision))
      .map((each) =>
        toVerdict(each.id, each.subject, each.decision, {
          own: each.own,
          now: this.ruleNow(metric, each.id),
          after: each.decision.rule ?? (each.needsDefault ? defaultAfter : each.pattern),
        }),
      );
  }

  private subjectOf(metric: Metric, segmentId: string, dependants: string[]): Subject {
    const { plan, protections } = this.input;
    const segmentIds = [segmentId, ...dependants];
    const exemptions = exemptionsIn(segmentIds, metric.exemptions, this.index);
    const labels = segmentIds.flatMap((id) => metric.seriesBySegment.get(id)?.labelNames() ?? []);

    const pinnedLabels: Subject["pinnedLabels"] = new Map([["le", "histogram"]]);
    if (plan.segmentLabel !== null) pinnedLabels.set(plan.segmentLabel, "segment");
    for (const label of protections.keepLabels) pinnedLabels.set(label, "keep_labels");
    for (const label of exemptions.flatMap((each) => each.keep_labels ?? [])) {
      pinnedLabels.set(label, "exemption");
    }

    return {
      metric: metric.name,
      kind: metric.kind,
      series: metric.seriesBySegment.get(segmentId),
      labels: [...new Set(labels)].sort(),
      demands: metric.demands.filter((demand) =>
        segmentIds.some((id) => reachesSegment(demand, this.index, id)),
      ),
      pinnedLabels,
      isUsageKnown: this.input.usages.length > 0,
      isExempt: exemptions.some(
        (each) => each.disable_recommendations || !each.keep_labels?.length,
      ),
    };
  }

  private ruleNow(metric: Metric, segmentId: string): Rule | undefined {
    return this.index.ruleFor(metric.name, segmentId)?.rule;
  }
}

function isWorthTelling(subject: Subject, { action }: Decision): boolean {
  if (action === "add") return subject.labels.length > 0;
  return action !== "none" || subject.series !== undefined;
}
