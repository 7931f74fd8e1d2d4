import { isUserError, UserError } from "@/lib/errors/user-error";
import { readUsageFile, USAGE_FORMS } from "./readers/read-file";
import type { FoundQuery } from "./readers/reader";

const MAX_QUERIES = 100_000;

/** The queries of an uploaded file. Errors start with its name. */
export function readQueries(name: string, bytes: Uint8Array, nowMs: number): FoundQuery[] {
  try {
    const queries = readUsageFile(bytes, nowMs);
    if (!queries) throw new UserError(`found neither "panels" nor "groups"; send ${USAGE_FORMS}`);
    if (queries.length <= MAX_QUERIES) return queries;
    throw new UserError(`it has more than ${MAX_QUERIES} queries; split it`, 413);
  } catch (error) {
    throw isUserError(error) ? new UserError(`${name}: ${error.message}`, error.status) : error;
  }
}
