import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { scratchFolder } from "@/lib/journal/testing/scratch-folder";
import { listen } from "@/lib/query/testing/query-server";
import { RELEASE_NAME, unpackOfficialRelease } from "./official-release";

const ARCHIVE_NAME = `${RELEASE_NAME}.tar.gz`;

/** Serves files laid out as a release's are, after `alter` has had its way with the archive. */
async function serveRelease(alter = (archive: Buffer) => archive) {
  const folder = scratchFolder();
  mkdirSync(join(folder, RELEASE_NAME));
  writeFileSync(join(folder, RELEASE_NAME, "prometheus"), "the binary");
  const archive = execFileSync("tar", ["-cz", RELEASE_NAME], { cwd: folder });
  const checksum = createHash("sha256").update(archive).digest("hex");
  const files = {
    "/sha256sums.txt": `${"0".repeat(64)}  other.tar.gz\n${checksum}  ${ARCHIVE_NAME}\n`,
    [`/${ARCHIVE_NAME}`]: alter(archive),
  };
  const server = await listen(({ url }, response) => {
    response.writeHead(files[url] ? 200 : 404).end(files[url]);
  });
  vi.stubEnv("no_proxy", "127.0.0.1");
  onTestFinished(() => {
    server.stop();
    vi.unstubAllEnvs();
  });
  return server.url;
}

test("a release that matches its checksum is unpacked", async () => {
  const binary = await unpackOfficialRelease(scratchFolder(), await serveRelease());
  expect(readFileSync(binary, "utf8")).toBe("the binary");
});

test("an altered archive never reaches the disk", async () => {
  const folder = scratchFolder();
  const url = await serveRelease((archive) => Buffer.concat([archive, Buffer.of(0)]));
  await expect(unpackOfficialRelease(folder, url)).rejects.toThrow("does not match");
  expect(readdirSync(folder)).toEqual([]);
});

test("a release that is not there is named", async () => {
  const url = `${await serveRelease()}/gone`;
  await expect(unpackOfficialRelease(scratchFolder(), url)).rejects.toThrow(
    `${url}/sha256sums.txt answered 404`,
  );
});
