import { decodeText } from "@/lib/text/decode-text";
import { parseJson } from "@/lib/text/parse-json";
import { readQueries } from "@/lib/usage/read-queries";

const JSON_BODY_LIMITS = { maxValues: 2_000_000, maxEntries: 100_000 };

/** Undefined for an empty body. */
export function parseJsonBody(bytes: Uint8Array): unknown {
  const text = decodeText(bytes);
  if (text.trim() === "") return undefined;
  return parseJson(text, { uniqueFields: true, ...JSON_BODY_LIMITS });
}

export const UPLOAD_JOBS = { parseJsonBody, readQueries };
