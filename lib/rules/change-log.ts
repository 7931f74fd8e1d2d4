import { recordChanges, type NewChange } from "@/lib/changes/change-store";
import type { Database, Transaction } from "@/lib/db/database";
import type { Segment } from "@/lib/segments/segment";
import { Edition, type Amendment } from "./edition";
import type { RulePatch } from "./rule-patch";

export interface LoggedChange extends Amendment {
  author: string;
  summary: string;
  createdAtMs: number;
  effectiveAtMs: number | undefined;
}

/** The changes after a version, oldest first. */
export async function readChangeLog(
  db: Transaction,
  afterVersion: number,
): Promise<LoggedChange[]> {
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
    patches: row.ruleSets.map(({ segmentId, patch, writtenIn }) => [
      segmentId,
      JSON.parse(patch) as RulePatch,
      writtenIn ?? undefined,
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
  await db.$transaction(async (tx) => {
    await insertChange(tx, change);
    await recordChanges(tx, history);
  });
}

/** Makes the version that was in force at that time the first, with all that the earlier ones left. */
export async function collapseChangeLog(db: Database, atMs: number): Promise<void> {
  if ((await db.planVersion.count({ where: { effectiveAt: { lt: new Date(atMs) } } })) < 2) return;
  await db.$transaction(async (tx) => {
    const log = await readChangeLog(tx, 0);
    const old = log.slice(
      0,
      log.findLastIndex(({ effectiveAtMs = Infinity }) => effectiveAtMs < atMs) + 1,
    );
    const edition = old.reduce((before, change) => before.amend(change), Edition.EMPTY);
    const last = old[old.length - 1];
    const writes = old.flatMap(({ version, patches }) =>
      patches.map(([id, , writtenIn = version]) => [id, writtenIn] as const),
    );

    const where = { version: { lte: last.version } };
    await tx.ruleSetVersion.deleteMany({ where });
    await tx.segmentVersion.deleteMany({ where });
    await tx.planVersion.deleteMany({ where });
    await insertChange(tx, {
      ...last,
      patches: Array.from(new Map(writes), ([id, writtenIn]) => [
        id,
        edition.ruleSetOf(id).rules,
        writtenIn,
      ]),
      segments: edition.segments.map((segment) => [segment.id, segment]),
    });
  });
}

async function insertChange(tx: Transaction, change: LoggedChange): Promise<void> {
  const ruleSets = change.patches.map(([segmentId, patch, writtenIn]) => ({
    segmentId,
    patch: JSON.stringify(patch),
    writtenIn,
  }));
  const segments = change.segments.map(([segmentId, segment]) => ({
    segmentId,
    definition: segment && JSON.stringify(segment),
  }));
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
}

export async function saveEffectiveTime(
  db: Database,
  version: number,
  atMs: number,
): Promise<void> {
  await db.planVersion.update({ where: { version }, data: { effectiveAt: new Date(atMs) } });
}
