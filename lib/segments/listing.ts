import type { Edition } from "@/lib/rules/edition";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import type { Segment } from "./segment";

export interface ListedSegment {
  id: string;
  /** As the segmented listings spell it: the default segment has only a name. */
  segment: Segment | { name: string };
}

export function listAllSegments(edition: Edition): ListedSegment[] {
  return [
    ...edition.segments.map((segment) => ({ id: segment.id, segment })),
    { id: DEFAULT_SEGMENT_ID, segment: { name: DEFAULT_SEGMENT_ID } },
  ];
}
