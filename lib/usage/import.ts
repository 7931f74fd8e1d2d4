import type { Database } from "@/lib/db/database";
import { isUserError, UserError } from "@/lib/errors/user-error";
import { readUsageFile, USAGE_FORMS } from "./readers/read-file";
import type { FoundQuery } from "./readers/reader";
import { replaceSource } from "./source-store";
import type { ImportResult } from "./usage";

const MAX_NAME_LENGTH = 200;

/** Replaces the earlier import of that name. A file that is refused leaves it as it was. */
export async function importUsage(
  db: Database,
  name: string,
  bytes: Uint8Array,
  nowMs = Date.now(),
): Promise<ImportResult> {
  if (name.trim() === "" || name.length > MAX_NAME_LENGTH) {
    throw new UserError(`name: give the import a name of 1 to ${MAX_NAME_LENGTH} characters`);
  }
  const queries = readQueries(name, bytes, nowMs);
  const unparsed = await replaceSource(db, { kind: "import", name }, queries, nowMs);
  return { queries: queries.length, unparsed };
}

/** Errors start with the name. */
export function readQueries(name: string, bytes: Uint8Array, nowMs: number): FoundQuery[] {
  try {
    const queries = readUsageFile(bytes, nowMs);
    if (queries) return queries;
    throw new UserError(`found neither "panels" nor "groups"; send ${USAGE_FORMS}`);
  } catch (error) {
    throw isUserError(error) ? new UserError(`${name}: ${error.message}`) : error;
  }
}
