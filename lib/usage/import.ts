import type { Database } from "@/lib/db/database";
import { UserError } from "@/lib/errors/user-error";
import { readQueries } from "./read-queries";
import type { FoundQuery } from "./readers/reader";
import { replaceSource } from "./source-store";
import type { ImportResult } from "./usage";

const MAX_NAME_LENGTH = 200;

interface Reader {
  read(name: string, bytes: Uint8Array, nowMs: number): FoundQuery[] | Promise<FoundQuery[]>;
}

/** Replaces the earlier import of that name. A file that is refused leaves it as it was. */
export async function importUsage(
  db: Database,
  name: string,
  bytes: Uint8Array,
  nowMs = Date.now(),
  reader: Reader = { read: readQueries },
): Promise<ImportResult> {
  if (name.trim() === "" || name.length > MAX_NAME_LENGTH) {
    throw new UserError(`name: give the import a name of 1 to ${MAX_NAME_LENGTH} characters`);
  }
  const queries = await reader.read(name, bytes, nowMs);
  const unparsed = await replaceSource(db, { kind: "import", name }, queries, nowMs);
  return { queries: queries.length, unparsed };
}
