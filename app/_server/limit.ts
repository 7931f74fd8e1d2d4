import { showValue } from "@/lib/errors/schema-problems";
import { UserError } from "@/lib/errors/user-error";

const DEFAULT_LIMIT = 500;
const MAX_LIMIT = 10_000;

/** How many entries `?limit=` asks for. */
export function limitOf(query: URLSearchParams): number {
  const text = query.get("limit") || String(DEFAULT_LIMIT);
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_LIMIT) return Number(text);
  throw new UserError(`limit is ${showValue(text)}; use a whole number from 1 to ${MAX_LIMIT}`);
}
