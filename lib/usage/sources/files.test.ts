import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { FileSources } from "./files";

// No change to a real file makes one read fail and leaves its stamp as it was.
vi.mock("node:fs/promises", { spy: true });

test("a file is read again after the system failed to read it, but not for its content", async () => {
  const folder = await mkdtemp(join(tmpdir(), "metricfold-test-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, "a.yml"), "groups: [{name: a, rules: [{record: a, expr: up}]}]");
  await writeFile(join(folder, "b.json"), '{"panels": [');
  const files = new FileSources([folder]);

  vi.mocked(readFile).mockRejectedValueOnce(Object.assign(new Error("i/o error"), { code: "EIO" }));
  const [failed, broken] = await files.read(0);
  expect([failed, broken]).toMatchObject([{ error: "i/o error" }, { error: expect.any(String) }]);

  const [mended, stillBroken] = await files.read(0);
  expect(mended).toMatchObject({ queries: [expect.anything()] });
  expect(stillBroken).toBe(broken);
});
