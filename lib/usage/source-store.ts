import { createHash } from "node:crypto";
import { setImmediate as yieldToOthers } from "node:timers/promises";
import { z } from "zod";
import { inBatches } from "@/lib/db/batches";
import type { Database } from "@/lib/db/database";
import { storable } from "@/lib/db/storable";
import { analyzeUsage } from "./analyze-usage";
import type { FoundQuery } from "./readers/reader";
import { SOURCE_KINDS, type SourceHealth, type SourceId, type UnparsedQuery } from "./usage";

const SourceKind = z.enum(SOURCE_KINDS);

/** Puts these queries in place of the source's earlier ones, and returns those that do not parse. */
export async function replaceSource(
  db: Database,
  source: SourceId,
  queries: readonly FoundQuery[],
  nowMs: number,
): Promise<UnparsedQuery[]> {
  const id = idOf(source);
  const digest = createHash("sha256").update(JSON.stringify(queries)).digest("base64url");
  const healthy = { readAt: new Date(nowMs), error: null, digest };
  const unchanged = await db.usageSource.updateMany({ where: { id, digest }, data: healthy });

  if (unchanged.count === 0) {
    const rows: QueryRow[] = [];
    for (const query of queries) {
      rows.push(toRow(id, query));
      // A large log takes seconds to parse, and the process has requests to answer meanwhile.
      await yieldToOthers();
    }
    await db.$transaction(async (tx) => {
      await tx.importedQuery.deleteMany({ where: { sourceId: id } });
      await tx.usageSource.upsert({
        where: { id },
        create: { id, ...source, ...healthy },
        update: healthy,
      });
      for (const data of inBatches(rows)) {
        await tx.importedQuery.createMany({ data });
        await yieldToOthers();
      }
    });
  }
  return (await listUnparsedQueries(db, { source })).map(({ source, ...query }) => query);
}

/** The source keeps its last queries, since nothing shows that they are no longer used. */
export async function markSourceFailing(
  db: Database,
  source: SourceId,
  error: string,
): Promise<void> {
  const id = idOf(source);
  await db.usageSource.upsert({
    where: { id },
    create: { id, ...source, error },
    update: { error },
  });
}

/** Whether there was such a source. */
export async function deleteSource(db: Database, source: SourceId): Promise<boolean> {
  const id = idOf(source);
  return db.$transaction(async (tx) => {
    await tx.importedQuery.deleteMany({ where: { sourceId: id } });
    return (await tx.usageSource.deleteMany({ where: { id } })).count > 0;
  });
}

export async function listSources(db: Database): Promise<SourceHealth[]> {
  const sources = await db.usageSource.findMany({ orderBy: { id: "asc" } });
  const groups = await db.importedQuery.groupBy({
    by: "sourceId",
    _count: { _all: true, error: true },
  });
  const counts = new Map(groups.map(({ sourceId, _count }) => [sourceId, _count]));
  return sources.map(({ id, kind, name, readAt, error }) => ({
    kind: SourceKind.parse(kind),
    name,
    readAtMs: readAt?.getTime(),
    error: error ?? undefined,
    queries: counts.get(id)?._all ?? 0,
    unparsed: counts.get(id)?.error ?? 0,
  }));
}

export async function listUnparsedQueries(
  db: Database,
  { source, limit }: { source?: SourceId; limit?: number },
): Promise<Array<UnparsedQuery & { source: string }>> {
  const rows = await db.importedQuery.findMany({
    where: { error: { not: null }, sourceId: source && idOf(source) },
    orderBy: { id: "asc" },
    take: limit,
  });
  return rows.map(({ sourceId, place, query, error }) => {
    return { source: nameOfSourceId(sourceId), place, query, error: error ?? "" };
  });
}

/** Changes whenever the queries of any source do. */
export async function readSourcesVersion(db: Database): Promise<string> {
  const sources = await db.usageSource.findMany({
    select: { id: true, digest: true },
    orderBy: { id: "asc" },
  });
  return JSON.stringify(sources.filter(({ digest }) => digest !== null));
}

export function nameOfSourceId(id: string): string {
  return id.slice(id.indexOf(":") + 1);
}

function idOf({ kind, name }: SourceId): string {
  return `${kind}:${name}`;
}

interface QueryRow extends Omit<FoundQuery, "lastSeenAtMs"> {
  sourceId: string;
  lastSeenAt: Date | null;
  error: string | null;
}

function toRow(sourceId: string, { lastSeenAtMs, ...query }: FoundQuery): QueryRow {
  const analysis = analyzeUsage(query);
  return {
    ...query,
    place: storable(query.place),
    query: storable(query.query),
    sourceId,
    lastSeenAt: lastSeenAtMs === undefined ? null : new Date(lastSeenAtMs),
    error: "error" in analysis ? storable(analysis.error) : null,
  };
}
