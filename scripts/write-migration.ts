/**
 * Writes the SQL that brings SQLite and PostgreSQL in line with prisma/schema.
 *
 *   npm run db:migration             rewrites the newest migration (only while it is unreleased)
 *   npm run db:migration -- NAME     adds a migration
 *   npm run db:migration -- --check  fails if the migrations and the schema differ
 */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bindMigrationAwareSqlAdapterFactory } from "@prisma/driver-adapter-utils";
import type { SchemaEngine } from "@prisma/schema-engine-wasm";
import * as bindings from "@prisma/schema-engine-wasm/schema_engine_bg";
import { DIALECTS, type Dialect } from "@/lib/db/location";
import { LEDGER_TABLE, migrate, migrationsFolder, readMigrations } from "@/lib/db/migrate";
import type { Migration } from "@/lib/db/migrate";
import { SCRATCHES } from "./migration-scratches";
import { providePostgresql } from "./setup/postgresql.js";
import { readSchema } from "./setup/schema.js";

interface EngineBindings extends WebAssembly.ModuleImports {
  __wbg_set_wasm(exports: WebAssembly.Exports): void;
  SchemaEngine: typeof SchemaEngine;
}

/** Prisma's schema engine as WebAssembly, which spares the download of its binary. */
async function loadEngine(): Promise<typeof SchemaEngine> {
  const glue = bindings as unknown as EngineBindings;
  const entry = import.meta.resolve("@prisma/schema-engine-wasm");
  const wasm = readFileSync(new URL("schema_engine_bg.wasm", entry));
  const { instance } = await WebAssembly.instantiate(wasm, { "./schema_engine_bg.js": glue });
  glue.__wbg_set_wasm(instance.exports);
  (instance.exports.__wbindgen_start as () => void)();
  return glue.SchemaEngine;
}

/** The SQL that is still missing after these migrations, if any. */
async function findMissingSql(
  dialect: Dialect,
  migrations: Migration[],
): Promise<string | undefined> {
  const files = readSchema(dialect);
  const { url, adapter, dispose } = await SCRATCHES[dialect]();
  try {
    await migrate(url, migrations);
    const engine = await Engine.new(
      { datamodels: files.map(({ path, content }) => [path, content]) },
      () => {},
      bindMigrationAwareSqlAdapterFactory(adapter),
    );
    const ledger = dialect === "sqlite" ? LEDGER_TABLE : `public.${LEDGER_TABLE}`;
    const { exitCode, stdout } = await engine.diff({
      from: { tag: "schemaDatasource", files, configDir: "prisma/schema" },
      to: { tag: "schemaDatamodel", files },
      script: true,
      exitCode: true,
      filters: { externalTables: [ledger], externalEnums: [] },
    });
    return exitCode === 0 ? undefined : `${stdout?.trimEnd()}\n`;
  } finally {
    await dispose();
  }
}

async function write(dialect: Dialect, name: string, earlier: Migration[]): Promise<void> {
  const sql = await findMissingSql(dialect, earlier);
  if (!sql) return console.log(`The schema has not changed for ${dialect}.`);
  const folder = join(migrationsFolder(dialect), name);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "migration.sql"), sql);
  console.log(`Wrote migration ${name} for ${dialect}.`);
}

const Engine = await loadEngine();
const [argument] = process.argv.slice(2);
await providePostgresql();
for (const dialect of DIALECTS) {
  const migrations = readMigrations(dialect);
  if (argument === "--check") {
    const sql = await findMissingSql(dialect, migrations);
    if (sql) {
      console.error(
        `The ${dialect} migrations lack this; see scripts/write-migration.ts.\n\n${sql}`,
      );
    }
    if (sql) process.exitCode = 1;
  } else if (argument) {
    await write(
      dialect,
      `${String(migrations.length + 1).padStart(4, "0")}_${argument}`,
      migrations,
    );
  } else {
    await write(dialect, migrations[migrations.length - 1].name, migrations.slice(0, -1));
  }
}
