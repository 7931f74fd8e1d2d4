import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openDatabase, type Database } from "../database";
import { sqliteUrl } from "../location";
import { migrate } from "../migrate";
import { testDatabaseUrl } from "./postgresql";

export interface ScratchDatabase {
  db: Database;
  url: string;
  /** Closes the database and deletes it. */
  dispose(): Promise<void>;
}

export async function createScratchDatabase(): Promise<ScratchDatabase> {
  const folder = await mkdtemp(join(tmpdir(), "metricfold-db-"));
  const url = (await testDatabaseUrl()) ?? sqliteUrl(join(folder, "test.db"));
  await migrate(url);
  const db = openDatabase(url);
  return {
    db,
    url,
    async dispose() {
      await db.$disconnect();
      await rm(folder, { recursive: true, force: true });
    },
  };
}
