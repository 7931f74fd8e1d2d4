import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createClient } from "@libsql/client";
import { isUserError, messageOf, UserError } from "@/lib/errors/user-error";
import { packageRoot } from "@/lib/installation/package-root";
import { describeDatabase, dialectOf, type Dialect } from "./location";
import { withLock } from "./postgresql";

/** Lists the migrations that a database has had, and so is its format version. */
export const LEDGER_TABLE = "_migrations";

export interface Migration {
  name: string;
  sql: string;
}

interface Session {
  run(statements: string): Promise<unknown>;
  select(query: string): Promise<{ rows: Array<Record<string, unknown>> }>;
}

export function migrationsFolder(dialect: Dialect): string {
  return join(packageRoot(), "prisma", "migrations", dialect);
}

export function readMigrations(dialect: Dialect): Migration[] {
  const folder = migrationsFolder(dialect);
  return readdirSync(folder)
    .sort()
    .map((name) => ({ name, sql: readFileSync(join(folder, name, "migration.sql"), "utf8") }));
}

/** Creates or upgrades the database. One that another version has changed is left untouched. */
export async function migrate(
  url: string,
  migrations = readMigrations(dialectOf(url)),
): Promise<void> {
  try {
    await (dialectOf(url) === "sqlite" ? migrateSqlite : migratePostgresql)(url, migrations);
  } catch (error) {
    if (isUserError(error)) throw error;
    throw new UserError(`cannot open the database ${describeDatabase(url)}: ${messageOf(error)}`);
  }
}

async function migrateSqlite(url: string, migrations: Migration[]): Promise<void> {
  const client = createClient({ url });
  try {
    await client.execute("PRAGMA journal_mode = WAL");
    // A migration may rebuild a table, which must not cascade to the rows that refer to it.
    await client.execute("PRAGMA foreign_keys = OFF");
    await applyPending(migrations, {
      run: (statements) => client.executeMultiple(statements),
      select: (query) => client.execute(query),
    });
  } finally {
    client.close();
  }
}

/** Nodes that start together take turns, and all but the first find nothing to do. */
function migratePostgresql(url: string, migrations: Migration[]): Promise<void> {
  return withLock(url, "migration", (client) =>
    applyPending(migrations, {
      run: (statements) => client.query(statements),
      select: (query) => client.query(query),
    }),
  );
}

/** A migration that fails is rolled back as the connection closes. */
async function applyPending(migrations: Migration[], { run, select }: Session): Promise<void> {
  await run(
    `CREATE TABLE IF NOT EXISTS ${LEDGER_TABLE} (name TEXT PRIMARY KEY, checksum TEXT NOT NULL)`,
  );
  const { rows } = await select(`SELECT name, checksum FROM ${LEDGER_TABLE} ORDER BY name`);
  const foreign = rows.find(
    (row, index) => index >= migrations.length || row.checksum !== checksumOf(migrations[index]),
  );
  if (foreign) {
    throw new UserError(
      `the database was written by another version of Metricfold (migration ${String(foreign.name)}); ` +
        "run that version or a newer one, or choose another data folder",
    );
  }
  for (const migration of migrations.slice(rows.length)) {
    await run(`
      BEGIN;
      INSERT INTO ${LEDGER_TABLE} VALUES ('${migration.name}', '${checksumOf(migration)}');
      ${migration.sql}
      COMMIT;`);
  }
}

function checksumOf({ sql }: Migration): string {
  return createHash("sha256").update(sql.replaceAll("\r\n", "\n")).digest("hex");
}
