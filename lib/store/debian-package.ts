import { execFile } from "node:child_process";
import { mkdir, readdir } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";

const run = promisify(execFile);
const TIMEOUT_MS = 180_000;

/**
 * Unpacks the distribution's Prometheus into a folder, and returns the binary's path. With package
 * lists and a cache of its own, apt needs no root and changes nothing on the machine.
 */
export async function unpackDebianPackage(folder: string): Promise<string> {
  const lists = join(folder, "lists");
  const cache = join(folder, "cache");
  await mkdir(join(lists, "partial"), { recursive: true });
  await mkdir(join(cache, "archives", "partial"), { recursive: true });

  const apt = ["-qq", "-o", `Dir::State::Lists=${lists}`, "-o", `Dir::Cache=${cache}`];
  const options = { cwd: folder, timeout: TIMEOUT_MS };
  // One broken source fails the update, though the one that we need may have been read.
  await run("apt-get", [...apt, "update"], options).catch(() => {});
  await run("apt-get", [...apt, "download", "prometheus"], options);

  const archive = (await readdir(folder)).find((name) => name.endsWith(".deb"));
  if (!archive) throw new Error("apt-get downloaded no package");
  await run("dpkg", ["-x", archive, "unpacked"], options);
  return join(folder, "unpacked", "usr", "bin", "prometheus");
}
