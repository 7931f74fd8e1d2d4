/**
 * Writes the SQL that brings the database in line with prisma/schema.
 *
 *   npm run db:migration             rewrites the newest migration (only while it is unreleased)
 *   npm run db:migration -- NAME     adds a migration
 *   npm run db:migration -- --check  fails if the migrations and the schema differ
 */
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PrismaLibSql } from "@prisma/adapter-libsql";
import { bindMigrationAwareSqlAdapterFactory } from "@prisma/driver-adapter-utils";
import type { SchemaEngine } from "@prisma/schema-engine-wasm";
import * as bindings from "@prisma/schema-engine-wasm/schema_engine_bg";
import { LEDGER_TABLE, migrate, migrationsFolder, readMigrations } from "@/lib/db/migrate";
import type { Migration } from "@/lib/db/migrate";

const SCHEMA_FOLDER = "prisma/schema";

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
async function findMissingSql(migrations: Migration[]): Promise<string | undefined> {
  const files = readdirSync(SCHEMA_FOLDER).map((path) => ({
    path,
    content: readFileSync(join(SCHEMA_FOLDER, path), "utf8"),
  }));
  const scratch = mkdtempSync(join(tmpdir(), "metricfold-migration-"));
  try {
    const url = `file:${join(scratch, "scratch.db")}`;
    await migrate(url, migrations);
    const Engine = await loadEngine();
    const engine = await Engine.new(
      { datamodels: files.map(({ path, content }) => [path, content]) },
      () => {},
      bindMigrationAwareSqlAdapterFactory(new PrismaLibSql({ url })),
    );
    const { exitCode, stdout } = await engine.diff({
      from: { tag: "schemaDatasource", files, configDir: SCHEMA_FOLDER },
      to: { tag: "schemaDatamodel", files },
      script: true,
      exitCode: true,
      filters: { externalTables: [LEDGER_TABLE], externalEnums: [] },
    });
    return exitCode === 0 ? undefined : `${stdout?.trimEnd()}\n`;
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

async function write(name: string, earlier: Migration[]): Promise<void> {
  const sql = await findMissingSql(earlier);
  if (!sql) return console.log("The schema has not changed.");
  const folder = join(migrationsFolder(), name);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "migration.sql"), sql);
  console.log(`Wrote migration ${name}.`);
}

const [argument] = process.argv.slice(2);
const migrations = readMigrations();
if (argument === "--check") {
  const sql = await findMissingSql(migrations);
  if (sql) console.error(`The migrations lack this; see scripts/write-migration.ts.\n\n${sql}`);
  process.exitCode = sql ? 1 : 0;
} else if (argument) {
  await write(`${String(migrations.length + 1).padStart(4, "0")}_${argument}`, migrations);
} else {
  await write(migrations[migrations.length - 1].name, migrations.slice(0, -1));
}
