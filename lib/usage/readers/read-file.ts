import { UserError } from "@/lib/errors/user-error";
import { decodeText } from "@/lib/text/decode-text";
import { parseDocuments, readDocument } from "./document";
import { readQueryLog } from "./query-log";
import type { FoundQuery } from "./reader";

export const USAGE_FORMS =
  "a Grafana dashboard, a rule file, or a query log of Prometheus or Mimir";

/** Finds the queries in a file, whose form is told from its content; undefined for any other form. */
export function readUsageFile(bytes: Uint8Array, nowMs: number): FoundQuery[] | undefined {
  const text = decodeText(bytes);
  if (text.trim() === "") throw new UserError(`the file is empty; it should be ${USAGE_FORMS}`);
  return readQueryLog(text, nowMs) ?? readDocument(parseDocuments(text));
}
