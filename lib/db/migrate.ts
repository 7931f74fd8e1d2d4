import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createClient, type Client } from "@libsql/client";
import { UserError } from "@/lib/errors/user-error";
import { packageRoot } from "@/lib/installation/package-root";

/** Lists the migrations that a database has had, and so is its format version. */
export const LEDGER_TABLE = "_migrations";

export interface Migration {
  name: string;
  sql: string;
}

export function migrationsFolder(): string {
  return join(packageRoot(), "prisma", "migrations");
}

export function readMigrations(): Migration[] {
  const folder = migrationsFolder();
  return readdirSync(folder)
    .sort()
    .map((name) => ({ name, sql: readFileSync(join(folder, name, "migration.sql"), "utf8") }));
}

/** Creates or upgrades the database. One that another version has changed is left untouched. */
export async function migrate(url: string, migrations = readMigrations()): Promise<void> {
  const client = createClient({ url });
  try {
    await client.execute("PRAGMA journal_mode = WAL");
    // A migration may rebuild a table, which must not cascade to the rows that refer to it.
    await client.execute("PRAGMA foreign_keys = OFF");
    await client.execute(
      `CREATE TABLE IF NOT EXISTS ${LEDGER_TABLE} (name TEXT PRIMARY KEY, checksum TEXT NOT NULL)`,
    );
    for (const migration of await findPending(client, migrations)) await apply(client, migration);
  } finally {
    client.close();
  }
}

async function findPending(client: Client, migrations: Migration[]): Promise<Migration[]> {
  const { rows } = await client.execute(`SELECT name, checksum FROM ${LEDGER_TABLE} ORDER BY name`);
  const foreign = rows.find(
    (row, index) => index >= migrations.length || row.checksum !== checksumOf(migrations[index]),
  );
  if (foreign) {
    throw new UserError(
      `the database was written by another version of Metricfold (migration ${String(foreign.name)}); ` +
        "run that version or a newer one, or choose another data folder",
    );
  }
  return migrations.slice(rows.length);
}

/** On failure the transaction is rolled back as the connection closes. */
async function apply(client: Client, migration: Migration): Promise<void> {
  await client.executeMultiple(`
    BEGIN IMMEDIATE;
    ${migration.sql}
    INSERT INTO ${LEDGER_TABLE} VALUES ('${migration.name}', '${checksumOf(migration)}');
    COMMIT;`);
}

function checksumOf({ sql }: Migration): string {
  return createHash("sha256").update(sql.replaceAll("\r\n", "\n")).digest("hex");
}
