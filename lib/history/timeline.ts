import type { LoggedChange } from "@/lib/rules/change-log";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import type { History } from "./series-history";

export interface TimelineChange {
  version: number;
  atMs: number;
  author: string;
  summary: string;
}

/** Series counts over time, with the changes that explain their steps. */
export interface Timeline extends History {
  changes: TimelineChange[];
}

/** The changes that took effect since a time and can bear on a segment, oldest first. */
export function listChanges(
  log: readonly LoggedChange[],
  sinceMs: number,
  segmentId: string | undefined,
): TimelineChange[] {
  // A segment may fall back to the default rules, and the default one owns what no other does.
  const bearsOnSegment = ({ patches, segments }: LoggedChange): boolean =>
    segmentId === undefined ||
    patches.some(([id]) => id === segmentId || id === DEFAULT_SEGMENT_ID) ||
    segments.some(([id]) => id === segmentId || segmentId === DEFAULT_SEGMENT_ID);

  return log
    .filter(bearsOnSegment)
    .flatMap(({ version, effectiveAtMs: atMs, author, summary }) =>
      atMs !== undefined && atMs >= sinceMs ? { version, atMs, author, summary } : [],
    );
}
