import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { codeOf, messageOf, placeError, UserError } from "@/lib/errors/user-error";
import { decodeText } from "@/lib/text/decode-text";
import { parseJson } from "@/lib/text/parse-json";

const FAULTS: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder; name the files in it",
  EACCES: "this user may not read it",
};

/** A file's bytes, or for "-" those of standard input. */
export async function readInput(path: string): Promise<Buffer> {
  try {
    return await (path === "-" ? buffer(process.stdin) : readFile(path));
  } catch (error) {
    throw new UserError(`cannot read ${path}: ${FAULTS[codeOf(error) ?? ""] ?? messageOf(error)}`);
  }
}

/** Reads a JSON file and hands its content to `check`. Every problem is told with the file's name. */
export async function readJsonFile<Content>(
  path: string,
  check: (content: unknown) => Content,
): Promise<Content> {
  const bytes = await readInput(path);
  try {
    return check(parseJson(decodeText(bytes), { uniqueFields: true }));
  } catch (error) {
    throw placeError(path, error);
  }
}
