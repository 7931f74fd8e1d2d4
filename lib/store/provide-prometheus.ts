import { execFile } from "node:child_process";
import { mkdir, mkdtemp, rename, rm } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { messageOf, UserError } from "@/lib/errors/user-error";
import { unpackDebianPackage } from "./debian-package";
import { unpackOfficialRelease } from "./official-release";

const SOURCES = [
  { name: "the distribution's package", unpack: unpackDebianPackage },
  { name: "the official release", unpack: unpackOfficialRelease },
];

/** Finds Prometheus 2.42 or newer on the PATH or in the cache folder, or fetches it into that. */
export async function providePrometheus(report: (step: string) => void): Promise<string> {
  const cacheHome = process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
  const cached = join(cacheHome, "metricfold", "prometheus");
  for (const binary of ["prometheus", cached]) {
    if (await isUsablePrometheus(binary)) return binary;
  }

  const failures: string[] = [];
  for (const { name, unpack } of SOURCES) {
    report(`Fetching Prometheus from ${name}`);
    try {
      await install(unpack, cached);
      return cached;
    } catch (error) {
      failures.push(`${name}: ${messageOf(error).trim().split("\n").at(-1)}`);
    }
  }
  throw new UserError(
    "no Prometheus to store samples in; put version 2.42 or newer on the PATH, or set " +
      `METRICFOLD_STORE_WRITE_URL and METRICFOLD_STORE_QUERY_URL (${failures.join("; ")})`,
  );
}

async function isUsablePrometheus(binary: string): Promise<boolean> {
  try {
    const { stdout, stderr } = await promisify(execFile)(binary, ["--version"]);
    const [, major, minor] = (/version (\d+)\.(\d+)/.exec(stdout + stderr) ?? []).map(Number);
    return major > 2 || (major === 2 && minor >= 42);
  } catch {
    return false;
  }
}

/** The binary appears whole or not at all, so processes that start together do no harm. */
async function install(unpack: (folder: string) => Promise<string>, target: string): Promise<void> {
  await mkdir(dirname(target), { recursive: true });
  const scratch = await mkdtemp(`${target}-download-`);
  try {
    const binary = await unpack(scratch);
    if (!(await isUsablePrometheus(binary))) throw new Error("older than 2.42, or cannot run here");
    await rename(binary, target);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
