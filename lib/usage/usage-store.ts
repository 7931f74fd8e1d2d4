import { z } from "zod";
import type { Database } from "@/lib/db/database";
import { inBatches } from "./batches";
import type { FoundQuery } from "./readers/reader";
import { QUERY_RETENTION_MS, USAGE_KINDS, type QueryHarm, type Usage } from "./usage";

const UsageKind = z.enum(USAGE_KINDS);

export interface UsageSourceSummary {
  name: string;
  importedAtMs: number;
  queries: number;
}

export interface HarmedQuery extends QueryHarm {
  query: string;
  count: number;
  lastSeenAtMs: number;
}

/** Every dashboard and rule, and the queries of the last 30 days. */
export async function readUsages(db: Database, nowMs: number): Promise<Usage[]> {
  const recent = { lastSeenAt: { gte: new Date(nowMs - QUERY_RETENTION_MS) } };
  const seen = await db.seenQuery.findMany({ where: recent, select: { query: true, count: true } });
  const imported = await db.importedQuery.findMany({
    where: { OR: [{ lastSeenAt: null }, recent] },
    orderBy: { id: "asc" },
  });
  return [
    ...imported.map(({ kind, sourceName, place, query, count }) => {
      return { kind: UsageKind.parse(kind), source: sourceName, place, query, count };
    }),
    ...seen.map((row): Usage => ({ kind: "query", source: "", place: "", ...row })),
  ];
}

/** Changes when a new query is seen or a source is imported, but not when a known query repeats. */
export async function readUsageVersion(db: Database): Promise<string> {
  const seen = await db.seenQuery.aggregate({ _count: true, _max: { firstSeenAt: true } });
  const sources = await db.usageSource.aggregate({ _count: true, _max: { importedAt: true } });
  return JSON.stringify([seen, sources]);
}

export async function replaceUsageSource(
  db: Database,
  name: string,
  queries: ReadonlyArray<FoundQuery & { error?: string }>,
  nowMs: number,
): Promise<void> {
  const rows = queries.map(({ lastSeenAtMs, ...query }) => ({
    ...query,
    sourceName: name,
    lastSeenAt: lastSeenAtMs === undefined ? null : new Date(lastSeenAtMs),
  }));
  await db.$transaction(async (tx) => {
    await tx.importedQuery.deleteMany({ where: { sourceName: name } });
    const importedAt = new Date(nowMs);
    await tx.usageSource.upsert({
      where: { name },
      create: { name, importedAt },
      update: { importedAt },
    });
    for (const data of inBatches(rows)) await tx.importedQuery.createMany({ data });
  });
}

export async function listUsageSources(db: Database): Promise<UsageSourceSummary[]> {
  const sources = await db.usageSource.findMany({
    include: { _count: { select: { queries: true } } },
    orderBy: { name: "asc" },
  });
  return sources.map(({ name, importedAt, _count }) => {
    return { name, importedAtMs: importedAt.getTime(), queries: _count.queries };
  });
}

/** Newest first. */
export async function listHarmedQueries(db: Database, limit: number): Promise<HarmedQuery[]> {
  const rows = await db.harmedQuery.findMany({ orderBy: { lastSeenAt: "desc" }, take: limit });
  return rows.map(({ query, metric, cause, message, count, lastSeenAt }) => {
    return { query, metric, cause, message, count, lastSeenAtMs: lastSeenAt.getTime() };
  });
}
