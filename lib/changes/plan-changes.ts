import type { Amendment, Edition } from "@/lib/rules/edition";
import { compare, compareRules, type Difference } from "./change";
import type { NewChange } from "./change-store";

/** What differs in one segment's definition, or in its rules. */
export interface SegmentDifferences {
  subject: "segments" | "rules";
  segmentId: string;
  segmentName: string;
  differences: Difference[];
}

/** The segments first, then the rule sets. Those that stay the same are left out. */
export function compareEditions(
  before: Edition,
  after: Edition,
  amendment: Amendment,
): SegmentDifferences[] {
  const placeOf = (segmentId: string): { segmentId: string; segmentName: string } => ({
    segmentId,
    segmentName: after.segmentOf(segmentId)?.name ?? before.nameOf(segmentId),
  });
  const segments = amendment.segments.map(([id]): SegmentDifferences => ({
    subject: "segments",
    ...placeOf(id),
    differences: compare(placeOf(id).segmentName, before.segmentOf(id), after.segmentOf(id)),
  }));
  const ruleSets = amendment.patches.map(([id]): SegmentDifferences => ({
    subject: "rules",
    ...placeOf(id),
    differences: compareRules(before.ruleSetOf(id).rules, after.ruleSetOf(id).rules),
  }));
  return [...segments, ...ruleSets].filter(({ differences }) => differences.length > 0);
}

/** The entries that one plan version adds to the history. */
export function describeAmendment(
  change: Amendment & { author: string; summary: string; createdAtMs: number },
  before: Edition,
  after: Edition,
): NewChange[] {
  const { version, author, summary, createdAtMs: atMs } = change;
  return compareEditions(before, after, change).map(({ subject, segmentId, differences }) => {
    return { author, atMs, summary, version, subject, segmentId, differences };
  });
}
