import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { EnvHttpProxyAgent, fetch } from "undici";

const VERSION = "3.5.0";
const RELEASE_URL = `https://github.com/prometheus/prometheus/releases/download/v${VERSION}`;
const GO_ARCHITECTURES: Record<string, string> = { x64: "amd64", ia32: "386", arm: "armv7" };
const TIMEOUT_MS = 600_000;

const architecture = GO_ARCHITECTURES[process.arch] ?? process.arch;
export const RELEASE_NAME = `prometheus-${VERSION}.${process.platform}-${architecture}`;

/** Unpacks the release into a folder if its checksum is right, and returns the binary's path. */
export async function unpackOfficialRelease(folder: string, url = RELEASE_URL): Promise<string> {
  const archiveName = `${RELEASE_NAME}.tar.gz`;
  const checksums = (await download(`${url}/sha256sums.txt`)).toString().split("\n");
  const archive = await download(`${url}/${archiveName}`);

  const checksum = createHash("sha256").update(archive).digest("hex");
  if (!checksums.some((line) => line.startsWith(checksum) && line.trim().endsWith(archiveName))) {
    throw new Error(`${archiveName} does not match its published checksum`);
  }
  await writeFile(join(folder, archiveName), archive);
  await promisify(execFile)("tar", ["-xzf", archiveName], { cwd: folder });
  return join(folder, RELEASE_NAME, "prometheus");
}

async function download(url: string): Promise<Buffer> {
  const dispatcher = new EnvHttpProxyAgent();
  try {
    const response = await fetch(url, { dispatcher, signal: AbortSignal.timeout(TIMEOUT_MS) });
    if (!response.ok) throw new Error(`${url} answered ${response.status}`);
    return Buffer.from(await response.arrayBuffer());
  } finally {
    await dispatcher.destroy();
  }
}
