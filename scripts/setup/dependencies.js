import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readSchema } from "./schema.js";
import { ROOT, run, step, stepUnlessFresh } from "./steps.js";

/** Installs the packages and generates code, where that is still to do. */
export async function provideDependencies() {
  requireNodeVersion();
  if (!isInstalled()) {
    // With scripts, npm would do the whole build as part of this step. No dependency needs its own.
    await step("Installing dependencies", () =>
      run("npm", ["ci", "--include=dev", "--ignore-scripts"]),
    );
  }
  await stepUnlessFresh(
    "Generating the database clients",
    { sources: ["prisma/schema", "package-lock.json"], output: "lib/db/generated" },
    generateClients,
  );
  await stepUnlessFresh(
    "Compiling the write path's kernel",
    {
      sources: ["lib/remote-write/assembly", "scripts/compile-kernel.js", "package-lock.json"],
      output: "lib/remote-write/generated",
    },
    () => run(process.execPath, ["scripts/compile-kernel.js"]),
  );
}

function requireNodeVersion() {
  const [major, minor] = process.versions.node.split(".").map(Number);
  if (major > 20 || (major === 20 && minor >= 19)) return;
  console.error(`Metricfold needs Node 20.19 or newer, and this is ${process.versions.node}.`);
  process.exit(1);
}

/** npm writes its own list of what it has installed last, so a broken install has none. */
function isInstalled() {
  const record = "node_modules/.package-lock.json";
  if (!existsSync(join(ROOT, record))) return false;
  const installed = readPackages(record);
  return Object.entries(readPackages("package-lock.json")).every(
    ([path, { version, optional }]) => !path || optional || installed[path]?.version === version,
  );
}

function readPackages(lockFile) {
  return JSON.parse(readFileSync(join(ROOT, lockFile), "utf8")).packages;
}

/** Prisma fixes the kind of database when it generates, so PostgreSQL gets a client of its own. */
async function generateClients() {
  rmSync(join(ROOT, "lib/db/generated"), { recursive: true, force: true });
  await generateClient("prisma/schema");
  const folder = mkdtempSync(join(ROOT, "node_modules", ".postgresql-schema-"));
  try {
    for (const { path, content } of readSchema("postgresql")) {
      writeFileSync(join(folder, path), content);
    }
    await generateClient(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function generateClient(schemaFolder) {
  const args = ["generate", "--no-hints", "--schema", schemaFolder];
  return run(process.execPath, ["node_modules/prisma/build/index.js", ...args], {
    // Generating never runs the schema engine, but downloads it unless some file stands in for it.
    env: { PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: "1" },
  });
}
