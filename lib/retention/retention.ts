import type { Logger } from "pino";
import type { Database } from "@/lib/db/database";
import { collapseChangeLog } from "@/lib/rules/change-log";
import type { Clock } from "@/lib/time/clock";
import { DAY_MS } from "@/lib/time/duration";
import { QUERY_RETENTION_MS } from "@/lib/usage/usage";

interface Options {
  db: Database;
  historyRetentionMs: number;
  clock: Clock;
  logger: Logger;
}

/** Deletes what has outlived its use from the tables that nothing else trims. */
export async function forgetOldRows({
  db,
  historyRetentionMs,
  clock,
}: Omit<Options, "logger">): Promise<void> {
  const before = (ageMs: number): { lt: Date } => ({ lt: new Date(clock() - ageMs) });
  const old = before(historyRetentionMs);

  await db.change.deleteMany({ where: { at: old } });
  await collapseChangeLog(db, old.lt.getTime());
  const { _max: running } = await db.pipelineVersion.aggregate({ _max: { version: true } });
  await db.pipelineVersion.deleteMany({
    where: { createdAt: old, version: { lt: running.version ?? 0 } },
  });
  await db.importedQuery.deleteMany({ where: { lastSeenAt: before(QUERY_RETENTION_MS) } });
}

/** Does that now and every day. Returns the function that stops it. */
export function startForgetting(options: Options): () => void {
  const forget = (): void =>
    void forgetOldRows(options).catch((error: unknown) => {
      options.logger.warn({ err: error }, "could not delete old history");
    });
  forget();
  const timer = setInterval(forget, DAY_MS);
  return () => clearInterval(timer);
}
