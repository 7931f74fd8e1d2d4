import { recordChanges, type NewChange } from "@/lib/changes/change-store";
import type { Database } from "@/lib/db/database";
import type { Segment } from "@/lib/segments/segment";
import type { Amendment } from "./edition";
import type { RulePatch } from "./rule-patch";

export interface LoggedChange extends Amendment {
  author: string;
  summary: string;
  createdAtMs: number;
  effectiveAtMs: number | undefined;
}

/** The changes after a version, oldest first. */
export async function readChangeLog(db: Database, afterVersion: number): Promise<LoggedChange[]> {
  const rows = await db.planVersion.findMany({
    where: { version: { gt: afterVersion } },
    orderBy: { version: "asc" },
    include: { ruleSets: true, segments: true },
  });
  return rows.map((row) => ({
    version: row.version,
    author: row.author,
    summary: row.summary,
    createdAtMs: row.createdAt.getTime(),
    effectiveAtMs: row.effectiveAt?.getTime(),
    patches: row.ruleSets.map(({ segmentId, patch }) => [
      segmentId,
      JSON.parse(patch) as RulePatch,
    ]),
    segments: row.segments.map(({ segmentId, definition }) => [
      segmentId,
      definition === null ? null : (JSON.parse(definition) as Segment),
    ]),
  }));
}

/** The version is the primary key, so of two writers that start from one edition only one wins. */
export async function appendChange(
  db: Database,
  change: LoggedChange,
  history: NewChange[],
): Promise<void> {
  const ruleSets = change.patches.map(([segmentId, patch]) => ({
    segmentId,
    patch: JSON.stringify(patch),
  }));
  const segments = change.segments.map(([segmentId, segment]) => ({
    segmentId,
    definition: segment && JSON.stringify(segment),
  }));
  await db.$transaction(async (tx) => {
    await tx.planVersion.create({
      data: {
        version: change.version,
        author: change.author,
        summary: change.summary,
        createdAt: new Date(change.createdAtMs),
        effectiveAt: change.effectiveAtMs === undefined ? null : new Date(change.effectiveAtMs),
        ruleSets: { create: ruleSets },
        segments: { create: segments },
      },
    });
    await recordChanges(tx, history);
  });
}

export async function saveEffectiveTime(
  db: Database,
  version: number,
  atMs: number,
): Promise<void> {
  await db.planVersion.update({ where: { version }, data: { effectiveAt: new Date(atMs) } });
}
