import { chownSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isUserError } from "@/lib/errors/user-error";
import { scratchFolder } from "@/lib/journal/testing/scratch-folder";
import { explainDeniedAccess, refuseRootInOthersFolder } from "./data-folder";

test.runIf(process.getuid() === 0)("root is kept out of another user's folder only", () => {
  const folder = scratchFolder();
  expect(() => refuseRootInOthersFolder(folder)).not.toThrow();
  chownSync(folder, 1000, 1000);
  expect(() => refuseRootInOthersFolder(folder)).toThrow("belongs to user 1000");
  expect(() => refuseRootInOthersFolder(join(folder, "new"))).not.toThrow();
});

test("denied access is the user's to mend, and other errors stay as they are", () => {
  const failure = (code) => Object.assign(new Error(`${code}: open 'data/x'`), { code });
  const explained = explainDeniedAccess(failure("EACCES"));
  expect(isUserError(explained)).toBe(true);
  expect(explained.message).toMatch(/data\/x.*give the file to the user/);
  expect(isUserError(explainDeniedAccess(failure("EIO")))).toBe(false);
});
