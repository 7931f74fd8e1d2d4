import type { Database } from "@/lib/db/database";
import { isUserError, UserError } from "@/lib/errors/user-error";
import { decodeText } from "@/lib/text/decode-text";
import { analyzeUsage } from "./analyze-usage";
import { readUsageFile } from "./readers/read-file";
import type { FoundQuery } from "./readers/reader";
import type { ImportResult } from "./usage";
import { replaceUsageSource } from "./usage-store";

const MAX_NAME_LENGTH = 200;

export class UsageImportError extends UserError {}

/** Replaces the earlier import of that name. A file that is refused leaves it as it was. */
export async function importUsage(
  db: Database,
  name: string,
  bytes: Uint8Array,
  nowMs = Date.now(),
): Promise<ImportResult> {
  if (name.trim() === "" || name.length > MAX_NAME_LENGTH) {
    throw new UsageImportError(
      `name: give the import a name of 1 to ${MAX_NAME_LENGTH} characters`,
    );
  }
  const queries = readQueries(name, bytes, nowMs).map((found) => {
    const analysis = analyzeUsage(found);
    return { ...found, error: "error" in analysis ? analysis.error : undefined };
  });
  await replaceUsageSource(db, name, queries, nowMs);
  return {
    queries: queries.length,
    unparsed: queries.flatMap(({ place, query, error }) =>
      error ? [{ place, query, error }] : [],
    ),
  };
}

function readQueries(name: string, bytes: Uint8Array, nowMs: number): FoundQuery[] {
  try {
    return readUsageFile(decodeText(bytes), nowMs);
  } catch (error) {
    throw isUserError(error) ? new UsageImportError(`${name}: ${error.message}`) : error;
  }
}
