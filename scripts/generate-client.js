import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";

const prisma = createRequire(import.meta.url).resolve("prisma/build/index.js");

const { status } = spawnSync(
  process.execPath,
  [prisma, "generate", "--no-hints", "--schema", "prisma/schema"],
  {
    stdio: "inherit",
    // Generating never runs the schema engine, but downloads it unless some file stands in for it.
    env: { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: "1" },
  },
);
process.exit(status ?? 1);
