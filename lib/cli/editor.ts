import { spawnSync } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isUserError, UserError } from "@/lib/errors/user-error";
import { splitWords } from "./repl";

/** Opens a text in the user's editor, and hands the saved file to `use`. If that fails, the file stays. */
export async function editText(
  fileName: string,
  text: string,
  use: (path: string) => Promise<void>,
): Promise<void> {
  const editor = process.env.VISUAL || process.env.EDITOR || (process.stdin.isTTY ? "vi" : "");
  if (!editor) {
    throw new UserError("there is no terminal for an editor; name a file, or set EDITOR");
  }
  const folder = await mkdtemp(join(tmpdir(), "metricfold-"));
  const path = join(folder, fileName);
  await writeFile(path, text);
  try {
    const [command, ...args] = splitWords(editor);
    const { status } = spawnSync(command, [...args, path], { stdio: "inherit" });
    if (status !== 0) throw new UserError(`the editor "${editor}" failed, so nothing is changed`);
    await use(path);
  } catch (error) {
    throw isUserError(error)
      ? new UserError(`${error.message}\nYour edit is kept in ${path}`)
      : error;
  }
  await rm(folder, { recursive: true });
}
