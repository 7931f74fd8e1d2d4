import type { Database } from "@/lib/db/database";

export interface SightingLimit {
  rows: number;
  characters: number;
}

export const SIGHTING_LIMIT: SightingLimit = { rows: 100_000, characters: 64 * 1024 * 1024 };

/**
 * Trims both tables of sightings, and returns how many rows went. Queries that ran only once go
 * first, so that a flood of them cannot push out what dashboards rely on.
 */
export async function trimSightings(db: Database, limit: SightingLimit): Promise<number> {
  let forgotten = 0;
  for (const table of ["SeenQuery", "HarmedQuery"]) {
    forgotten += await db.$executeRawUnsafe(`
      DELETE FROM "${table}" WHERE id IN (
        SELECT id FROM (
          SELECT id, ROW_NUMBER() OVER worth AS place, SUM(LENGTH(query)) OVER worth AS total
          FROM "${table}"
          WINDOW worth AS (ORDER BY "count" > 1 DESC, "lastSeenAt" DESC, id)
        ) AS ranked
        WHERE place > ${limit.rows} OR total > ${limit.characters}
      )`);
  }
  return forgotten;
}
