type Resource = "rules" | "segments" | "exemptions";

/** What a route asks of a key. */
export type Scope =
  | `adaptive-metrics-${Resource}:${"read" | "write" | "delete"}`
  | `adaptive-metrics-${"recommendations" | "config" | "usage"}:${"read" | "write"}`
  | "status:read"
  | "samples:write"
  | "metrics:read"
  | "metrics:write"
  | "admin";

/** The older `metrics:read` covers every read, and `metrics:write` every write and delete. */
export function permits(held: readonly string[], needed: Scope): boolean {
  if (held.includes("admin") || held.includes(needed)) return true;
  if (needed === "admin") return false;
  return held.includes(needed.endsWith(":read") ? "metrics:read" : "metrics:write");
}
