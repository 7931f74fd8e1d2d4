/** Feeds mutated inputs to each parser in turn: npm run fuzz -- [--seconds 120] [--seed 1] [NAME...] */
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { SECOND_MS } from "@/lib/time/duration";
import { TARGETS } from "./fuzz/targets";

const HANG_MS = 30 * SECOND_MS;
const HEAP_MIB = 512;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: "string", default: "120" }, seed: { type: "string", default: "1" } },
});
const names = positionals.length > 0 ? positionals : Object.keys(TARGETS);
if (!names.every((name) => name in TARGETS)) {
  throw new Error(`the parsers are ${Object.keys(TARGETS).join(", ")}`);
}

const folder = mkdtempSync(join(tmpdir(), "metricfold-fuzz-"));
for (const name of names) {
  // The child writes each input here before it tries it, so a hang or a crash leaves it behind.
  const inputPath = join(folder, name);
  writeFileSync(inputPath, "");
  const child = fork(
    join(import.meta.dirname, "fuzz", "session.ts"),
    [name, values.seed, values.seconds, inputPath],
    { execArgv: [...process.execArgv, `--max-old-space-size=${HEAP_MIB}`] },
  );
  const watchdog = setInterval(() => {
    if (Date.now() - statSync(inputPath).mtimeMs > HANG_MS) child.kill("SIGKILL");
  }, SECOND_MS);
  const [status, signal] = await once(child, "exit");
  clearInterval(watchdog);
  if (signal) console.log(`${name}: hung or crashed (${signal}) on ${inputPath}`);
  if (status !== 0) process.exitCode = 1;
}
