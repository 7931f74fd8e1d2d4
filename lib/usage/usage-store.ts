import { z } from "zod";
import type { Database } from "@/lib/db/database";
import { nameOfSourceId } from "./source-store";
import { QUERY_RETENTION_MS, USAGE_KINDS, type QueryHarm, type Usage } from "./usage";

const UsageKind = z.enum(USAGE_KINDS);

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
    select: { kind: true, sourceId: true, place: true, query: true, count: true },
    orderBy: { id: "asc" },
  });
  return [
    ...imported.map(({ kind, sourceId, place, query, count }) => {
      return { kind: UsageKind.parse(kind), source: nameOfSourceId(sourceId), place, query, count };
    }),
    ...seen.map((row): Usage => ({ kind: "query", source: "", place: "", ...row })),
  ];
}

/** Changes when the query API sees a new query, but not when a known one repeats. */
export async function readSeenQueriesVersion(db: Database): Promise<string> {
  return JSON.stringify(
    await db.seenQuery.aggregate({ _count: true, _max: { firstSeenAt: true } }),
  );
}

/** The distinct queries that came through the query API and still count. */
export function countSeenQueries(db: Database): Promise<number> {
  return db.seenQuery.count();
}

/** Newest first. */
export async function listHarmedQueries(db: Database, limit: number): Promise<HarmedQuery[]> {
  const rows = await db.harmedQuery.findMany({ orderBy: { lastSeenAt: "desc" }, take: limit });
  return rows.map(({ query, metric, cause, message, count, lastSeenAt }) => {
    return { query, metric, cause, message, count, lastSeenAtMs: lastSeenAt.getTime() };
  });
}
