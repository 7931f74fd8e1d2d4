import { UserError } from "@/lib/errors/user-error";
import { decodeText, describePosition } from "@/lib/text/decode-text";
import { parseDocuments, readDocument } from "./document";
import { readQueryLog } from "./query-log";
import type { FoundQuery } from "./reader";

const QUERY_FIELD = /\bexpr"?\s*:/;

export const USAGE_FORMS =
  "a Grafana dashboard, a rule file, or a query log of Prometheus or Mimir";

/** Finds the queries in a file, whose form is told from its content; undefined for any other form. */
export function readUsageFile(bytes: Uint8Array, nowMs: number): FoundQuery[] | undefined {
  const text = decodeText(bytes);
  if (text.trim() === "") throw new UserError(`the file is empty; it should be ${USAGE_FORMS}`);
  const queries = readQueryLog(text, nowMs) ?? readDocument(parseDocuments(text));

  // Passing such a file over would let the labels that its queries need go.
  const position = queries ? -1 : text.search(QUERY_FIELD);
  if (position < 0) return queries;
  throw new UserError(
    `${describePosition(text, position)}: this looks like a query, but the file is not ${USAGE_FORMS}`,
  );
}
