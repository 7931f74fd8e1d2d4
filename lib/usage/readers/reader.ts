import type { z } from "zod";
import { UserError } from "@/lib/errors/user-error";
import type { Usage } from "../usage";

export interface FoundQuery extends Omit<Usage, "source"> {
  /** Set for a query from a log. */
  lastSeenAtMs?: number;
}

/** Finds the queries in one form of JSON or YAML document; undefined if it is of another form. */
export type DocumentReader = (document: unknown) => FoundQuery[] | undefined;

export function hasField(document: unknown, field: string): boolean {
  return typeof document === "object" && document !== null && field in document;
}

/** A document of the right form with a field of the wrong type is refused, not read in part. */
export function readAs<Shape>(schema: z.ZodType<Shape>, document: unknown, form: string): Shape {
  const result = schema.safeParse(document);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new UserError(`${path.join(".")}: ${message}; this is not a valid ${form}`);
}

export function placeOf(...names: Array<string | null | undefined>): string {
  return names.filter(Boolean).join(" › ");
}
