import { DEFAULT_SEGMENT_ID, type PlanIndex } from "@/lib/rules/plan";
import { AGGREGATIONS, type Aggregation, type Rule } from "@/lib/rules/rule";

/** Which series belong to a segment: those with one of the values, or for the default, with none. */
export interface Territory {
  label: string | null;
  values: string[];
  isComplement: boolean;
}

/** All that stays the same for as long as a fold lives. */
export interface FoldSpec {
  key: string;
  metric: string;
  rule: Rule;
  aggregations: Aggregation[];
  segmentMarker: string | undefined;
  territory: Territory;
}

export function foldSpecOf(
  planIndex: PlanIndex,
  metric: string,
  segmentId: string,
): FoldSpec | undefined {
  const { rule, foldKey } = planIndex.treatmentOf(metric, segmentId);
  if (!rule || foldKey === undefined) return undefined;

  const { segmentLabel, segments } = planIndex.plan;
  const isComplement = segmentId === DEFAULT_SEGMENT_ID;
  const values = segments
    .filter((segment) => isComplement || segment.id === segmentId)
    .flatMap((segment) => segment.values);
  return {
    key: foldKey,
    metric,
    rule,
    aggregations: AGGREGATIONS.filter((aggregation) => rule.aggregations?.includes(aggregation)),
    segmentMarker: planIndex.marksSegment(rule, segmentId) ? segmentId : undefined,
    territory: { label: segmentLabel, values, isComplement },
  };
}
