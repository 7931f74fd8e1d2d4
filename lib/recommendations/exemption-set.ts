import { DEFAULT_SEGMENT_ID, type PlanIndex } from "@/lib/rules/plan";
import { isPatternRule, matchesMetric } from "@/lib/rules/rule";
import type { Exemption } from "./recommendation";

/** All segments' exemptions, as the recommender looks them up. */
export class ExemptionSet {
  private readonly byName = new Map<string, Exemption[]>();
  /** For every metric, or for a prefix or suffix. */
  private readonly broad: Exemption[] = [];

  constructor(exemptions: readonly Exemption[]) {
    for (const exemption of exemptions) {
      const { metric } = exemption;
      if (metric === "" || isPatternRule(exemption)) this.broad.push(exemption);
      else this.byName.set(metric, [...(this.byName.get(metric) ?? []), exemption]);
    }
  }

  matching(metric: string): Exemption[] {
    const broad = this.broad.filter((each) => each.metric === "" || matchesMetric(each, metric));
    return [...(this.byName.get(metric) ?? []), ...broad];
  }
}

/** Those that hold in any of the segments. One that falls back and has none takes the default's. */
export function exemptionsIn(
  segmentIds: readonly string[],
  matching: readonly Exemption[],
  index: PlanIndex,
): Exemption[] {
  if (matching.length === 0) return [];
  const owners = new Set(matching.map(({ segmentId }) => segmentId));
  const sources = new Set(
    segmentIds.map((id) => (owners.has(id) || !index.fallsBack(id) ? id : DEFAULT_SEGMENT_ID)),
  );
  return matching.filter(({ segmentId }) => sources.has(segmentId));
}
