import { showValue } from "@/lib/errors/schema-problems";
import { UserError } from "@/lib/errors/user-error";

/** A parameter that is `true` or `false`, and false if it is left out. */
export function flagOf(query: URLSearchParams, name: string): boolean {
  const text = query.get(name)?.toLowerCase() || "false";
  if (text === "true" || text === "false") return text === "true";
  throw new UserError(`${name} is ${showValue(text)}; use true or false`);
}
