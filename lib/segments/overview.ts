import type { Impact } from "@/lib/impact/impact";
import type { Edition } from "@/lib/rules/edition";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import type { Segment } from "./segment";

export interface SegmentSummary {
  id: string;
  name: string;
  /** Absent for the default segment. */
  definition?: Segment;
  /** The values of the segment label that it owns. */
  values: string[];
  ruleCount: number;
}

export interface SegmentOverview {
  /** Null while there are no segments. */
  label: string | null;
  /** The default segment comes last. */
  segments: SegmentSummary[];
}

/** What a segment would own if it were saved, and what that would do. */
export interface SegmentPreview {
  label: string;
  /** In the selector's order, with their active series. */
  values: Array<{ value: string; series: number }>;
  impact: Impact;
}

export function overviewOf(edition: Edition): SegmentOverview {
  const { segmentLabel, segments, defaultRules } = edition.plan;
  return {
    label: segmentLabel,
    segments: [
      ...segments.map(({ id, name, values, rules }) => {
        return { id, name, definition: edition.segmentOf(id), values, ruleCount: rules.length };
      }),
      {
        id: DEFAULT_SEGMENT_ID,
        name: DEFAULT_SEGMENT_ID,
        values: [],
        ruleCount: defaultRules.length,
      },
    ],
  };
}
