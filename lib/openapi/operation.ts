import type { z } from "zod";
import type { Scope } from "@/lib/auth/scopes";

export const PARAMETERS = {
  segment: "A segment's id or name.",
  metric: "A metric's name.",
  verbose: "`true` adds the action, and the counts of series and usage.",
  action: "add, update, keep or remove. It may be repeated.",
  force: "`true` makes the change even if it breaks known queries.",
  merge: "`true` keeps the segments that the layout leaves out.",
  name: "The name of the import or the file.",
  limit: "How many to list: 500 by default, and 10,000 at most.",
  subject: "rules, segments, exemptions or config. It may be repeated.",
  before: "The id of the last change of the page before.",
  range: "A duration, such as 1h.",
  label: "A label's name.",
  search: "Text that a value must hold.",
};

/** One method of one route. */
export interface Operation {
  /** Such as "GET /api/keys/{id}". */
  route: string;
  /** Null if it asks for no key. */
  scope: Scope | null;
  summary: string;
  /** Its query parameters: the name of a common one, or a name and what it means here. */
  query?: Array<keyof typeof PARAMETERS | [name: string, description: string]>;
  /** The schema that validates it, or "file" for bytes. */
  body?: z.ZodType | "file";
  /** The schema of its JSON, or "events" for a stream. Else the answer is empty. */
  answer?: z.ZodType | "events";
  /** Whether it sends a rule set's ETag, or takes one as If-Match too. */
  etag?: "sends" | "takes";
}
