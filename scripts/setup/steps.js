// Everything in this folder runs before the dependencies are installed, so it imports none of them
// at the top.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

export const ROOT = resolve(import.meta.dirname, "..", "..");

const PROGRESS_INTERVAL_MS = 3000;
const NOT_A_SOURCE = /\.test\.tsx?$|(^|\/)(testing|generated)\//;

/** Prints the title, a dot now and then while the work lasts, and the time that it took. */
export async function step(title, work) {
  const startedAtMs = Date.now();
  process.stdout.write(`${title} ..`);
  const ticker = setInterval(() => process.stdout.write("."), PROGRESS_INTERVAL_MS);
  try {
    await work();
    console.log(` ${((Date.now() - startedAtMs) / 1000).toFixed(1)} s`);
  } catch (error) {
    console.log(" failed");
    console.error(error.message);
    process.exit(1);
  } finally {
    clearInterval(ticker);
  }
}

/** Runs a step unless its output folder was made from these very sources. */
export async function stepUnlessFresh(title, { sources, output }, work) {
  const stampFile = join(ROOT, output, ".sources");
  const stamp = fingerprint(sources);
  if (existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp) return;
  rmSync(stampFile, { force: true });
  await step(title, work);
  writeFileSync(stampFile, stamp);
}

/** Runs a command in the project's folder. Its output shows only if it fails. */
export function run(command, args, { env, cwd = ROOT } = {}) {
  return new Promise((succeed, fail) => {
    const child = spawn(command, args, {
      cwd,
      env: { ...process.env, ...env },
      stdio: ["ignore", "pipe", "pipe"],
    });
    let output = "";
    child.stdout.on("data", (text) => (output += text));
    child.stderr.on("data", (text) => (output += text));
    child.on("error", fail);
    child.on("close", (status) => {
      if (status === 0) succeed(output);
      else fail(new Error(`${output}\n${[command, ...args].join(" ")} failed.`));
    });
  });
}

function fingerprint(sources) {
  const hash = createHash("sha256");
  for (const file of sources.flatMap(listFiles).sort()) {
    if (!NOT_A_SOURCE.test(file)) hash.update(file).update(readFileSync(join(ROOT, file)));
  }
  return hash.digest("hex");
}

function listFiles(path) {
  if (!statSync(join(ROOT, path)).isDirectory()) return [path];
  return readdirSync(join(ROOT, path)).flatMap((name) => listFiles(`${path}/${name}`));
}
