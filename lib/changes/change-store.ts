import { inBatches } from "@/lib/db/batches";
import type { Database, Transaction } from "@/lib/db/database";
import type { Change as ChangeRow } from "@/lib/db/generated/client";
import { UserError } from "@/lib/errors/user-error";
import type { Edition } from "@/lib/rules/edition";
import { compareRules, countDifferences } from "./change";
import type { ChangeDetail, ChangeEntry, Difference, DifferenceCounts, Subject } from "./change";

export interface NewChange extends Omit<
  ChangeEntry,
  "id" | "segmentName" | keyof DifferenceCounts
> {
  differences: Difference[];
}

export interface ChangeFilter {
  subjects: readonly Subject[];
  segmentId?: string;
  /** The id of the last entry of the page before. */
  beforeId?: number;
  limit: number;
}

/** Call it in the transaction that makes the changes. One that changes nothing is left out. */
export async function recordChanges(tx: Transaction, changes: NewChange[]): Promise<void> {
  const rows = changes
    .filter(({ differences }) => differences.length > 0)
    .map(({ atMs, differences, ...entry }) => ({
      ...entry,
      ...countDifferences(differences),
      at: new Date(atMs),
      differences: entry.subject === "rules" ? null : JSON.stringify(differences),
    }));
  for (const data of inBatches(rows)) await tx.change.createMany({ data });
}

/** Newest first. */
export async function listChangeEntries(
  db: Database,
  filter: ChangeFilter,
): Promise<ChangeEntry[]> {
  const { subjects, segmentId, beforeId, limit } = filter;
  const rows = await db.change.findMany({
    where: {
      subject: { in: [...subjects] },
      ...(segmentId && { OR: [{ segmentId }, { segmentId: null }] }),
      ...(beforeId && { id: { lt: beforeId } }),
    },
    omit: { differences: true },
    orderBy: { id: "desc" },
    take: limit,
  });
  return rows.map(toEntry);
}

export async function readChange(
  db: Database,
  id: number,
  editionAt: (version: number) => Edition,
): Promise<ChangeDetail> {
  const row = await db.change.findUnique({ where: { id } });
  if (!row) throw new UserError(`there is no change ${id}; GET /api/changes lists them`, 404);
  const { differences, ...columns } = row;
  const entry = toEntry(columns);
  if (differences) return { ...entry, differences: JSON.parse(differences) as Difference[] };

  const { version = 0, segmentId = "" } = entry;
  const before = editionAt(version - 1).ruleSetOf(segmentId).rules;
  const after = editionAt(version).ruleSetOf(segmentId).rules;
  return { ...entry, differences: compareRules(before, after), rules: { before, after } };
}

function toEntry({
  at,
  subject,
  segmentId,
  version,
  ...rest
}: Omit<ChangeRow, "differences">): ChangeEntry {
  return {
    ...rest,
    atMs: at.getTime(),
    subject: subject as Subject,
    segmentId: segmentId ?? undefined,
    version: version ?? undefined,
  };
}
