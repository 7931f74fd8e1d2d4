import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PrismaLibSql } from "@prisma/adapter-libsql";
import { PrismaPg } from "@prisma/adapter-pg";
import type { SqlMigrationAwareDriverAdapterFactory } from "@prisma/driver-adapter-utils";
import pg from "pg";
import { sqliteUrl, type Dialect } from "@/lib/db/location";
import { startPostgresql } from "@/lib/db/testing/postgresql";

/** An empty database for the schema engine to look at. */
interface Scratch {
  url: string;
  adapter: SqlMigrationAwareDriverAdapterFactory;
  dispose(): Promise<void>;
}

/** The adapter cannot read the catalogue's `char` and `name` columns, or their arrays, but as text. */
const READABLE_TYPES: Record<number, number> = { 18: 25, 19: 25, 1002: 1009, 1003: 1009 };

class CataloguePool extends pg.Pool {
  override query(...args: unknown[]): never {
    const answer = Reflect.apply(super.query, this, args) as Promise<pg.QueryResult>;
    return answer.then((result) => {
      for (const field of result.fields) {
        field.dataTypeID = READABLE_TYPES[field.dataTypeID] ?? field.dataTypeID;
      }
      return result;
    }) as never;
  }
}

export const SCRATCHES: Record<Dialect, () => Promise<Scratch>> = {
  async sqlite() {
    const folder = await mkdtemp(join(tmpdir(), "metricfold-migration-"));
    const url = sqliteUrl(join(folder, "scratch.db"));
    return {
      url,
      adapter: new PrismaLibSql({ url }),
      dispose: () => rm(folder, { recursive: true }),
    };
  },

  async postgresql() {
    const server = await startPostgresql();
    const pool = new CataloguePool({ connectionString: server.url });
    return {
      url: server.url,
      adapter: new PrismaPg(pool),
      dispose: () => pool.end().finally(() => server.stop()),
    };
  },
};
