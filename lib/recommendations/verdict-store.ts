import { inBatches } from "@/lib/db/batches";
import type { Database } from "@/lib/db/database";
import { Prisma } from "@/lib/db/generated/client";
import type { RecommendationRun, Verdict } from "./recommendation";

const RUN_ID = 1;

export interface VerdictFilter {
  segmentId?: string;
  metric?: string;
  actions?: ReadonlyArray<Verdict["action"]>;
}

/** Readers see either the run before or this one, never a mix. */
export async function saveVerdicts(
  db: Database,
  { finishedAtMs, usageSinceMs, ...counts }: RecommendationRun,
  verdicts: readonly Verdict[],
): Promise<void> {
  const rows = verdicts.map((verdict, position) => {
    const { segmentId, metric, action } = verdict;
    return [segmentId, metric, action, position, JSON.stringify(verdict)];
  });
  const usageSince = usageSinceMs === undefined ? null : new Date(usageSinceMs);
  const run = { finishedAt: new Date(finishedAtMs), usageSince, ...counts };
  await db.$transaction(async (tx) => {
    await tx.verdict.deleteMany();
    // Plain SQL, as `createMany` spends most of a run on compiling its statements.
    for (const batch of inBatches(rows)) {
      await tx.$executeRaw`
        INSERT INTO "Verdict" ("segmentId", "metric", "action", "position", "detail")
        VALUES ${Prisma.join(batch.map((row) => Prisma.sql`(${Prisma.join(row)})`))}`;
    }
    await tx.recommendationRun.upsert({
      where: { id: RUN_ID },
      create: { id: RUN_ID, ...run },
      update: run,
    });
  });
}

/** Undefined until the recommender has run. */
export async function readLastRun(db: Database): Promise<RecommendationRun | undefined> {
  const row = await db.recommendationRun.findUnique({ where: { id: RUN_ID } });
  if (!row) return undefined;
  const { id, finishedAt, usageSince, ...counts } = row;
  return { finishedAtMs: finishedAt.getTime(), usageSinceMs: usageSince?.getTime(), ...counts };
}

export async function readVerdicts(
  db: Database,
  { segmentId, metric, actions }: VerdictFilter = {},
): Promise<Verdict[]> {
  const rows = await db.verdict.findMany({
    where: { segmentId, metric, action: actions && { in: [...actions] } },
    orderBy: { position: "asc" },
    select: { detail: true },
  });
  return rows.map(({ detail }) => JSON.parse(detail) as Verdict);
}
