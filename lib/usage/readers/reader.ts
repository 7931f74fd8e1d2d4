import type { Usage } from "../usage";

export interface FoundQuery extends Omit<Usage, "source"> {
  /** Set for a query from a log. */
  lastSeenAtMs?: number;
}

export type Fields = Record<string, unknown>;

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** What lies at a path of field names, if the path leads anywhere. */
export function fieldAt(value: unknown, ...path: string[]): unknown {
  return path.reduce((inner, name) => (isFields(inner) ? inner[name] : undefined), value);
}

/** Undefined unless it is text with something in it. */
export function textAt(value: unknown, ...path: string[]): string | undefined {
  const text = fieldAt(value, ...path);
  return typeof text === "string" && text.trim() !== "" ? text : undefined;
}

export function listAt(value: unknown, ...path: string[]): unknown[] {
  const list = fieldAt(value, ...path);
  return Array.isArray(list) ? list : [];
}

export function placeOf(...names: Array<string | null | undefined>): string {
  return names.filter(Boolean).join(" › ");
}
