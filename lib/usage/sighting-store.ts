import { createHash } from "node:crypto";
import { inBatches } from "@/lib/db/batches";
import type { Database, Transaction } from "@/lib/db/database";
import type { QueryHarm } from "./usage";

/** Runs of one query: as usage, or, with `harm`, as answers that a rule hurt. */
export interface Sighting {
  query: string;
  harm?: QueryHarm;
  count: number;
}

/** Returns those that took a new row. */
export async function saveSightings(
  db: Database,
  sightings: readonly Sighting[],
  nowMs: number,
): Promise<Array<{ query: string }>> {
  const now = new Date(nowMs);
  return db.$transaction(async (tx) => {
    const added: Array<{ query: string }> = [];
    const usages = sightings.filter(({ harm }) => !harm);
    for (const batch of inBatches(usages)) added.push(...(await saveQueries(tx, batch, now)));

    for (const { query, harm, count } of sightings) {
      if (!harm) continue;
      const id = digestOf([query, harm.metric, harm.cause]);
      const row = await tx.harmedQuery.upsert({
        where: { id },
        create: { id, query, ...harm, count, firstSeenAt: now, lastSeenAt: now },
        update: { message: harm.message, count: { increment: count }, lastSeenAt: now },
      });
      if (row.count === count) added.push({ query });
    }
    return added;
  });
}

export async function forgetQueriesBefore(db: Database, cutoffMs: number): Promise<void> {
  const where = { lastSeenAt: { lt: new Date(cutoffMs) } };
  await db.seenQuery.deleteMany({ where });
  await db.harmedQuery.deleteMany({ where });
}

/** Takes a few statements for the whole batch, where upserts would take one for each query. */
async function saveQueries(tx: Transaction, batch: Sighting[], now: Date): Promise<Sighting[]> {
  const rows = batch.map(({ query, count }) => ({ id: digestOf([query]), query, count }));
  const known = await tx.seenQuery.findMany({
    where: { id: { in: rows.map(({ id }) => id) } },
    select: { id: true },
  });
  const knownIds = new Set(known.map(({ id }) => id));

  const newRows = rows.filter(({ id }) => !knownIds.has(id));
  await tx.seenQuery.createMany({
    data: newRows.map((row) => ({ ...row, firstSeenAt: now, lastSeenAt: now })),
  });

  const knownRows = rows.filter(({ id }) => knownIds.has(id));
  for (const increment of new Set(knownRows.map(({ count }) => count))) {
    const ids = knownRows.filter(({ count }) => count === increment).map(({ id }) => id);
    await tx.seenQuery.updateMany({
      where: { id: { in: ids } },
      data: { count: { increment }, lastSeenAt: now },
    });
  }
  return newRows;
}

function digestOf(parts: string[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("base64url");
}
