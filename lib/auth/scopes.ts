/** What a route can ask of a key. */
export const SCOPES = [
  "admin",
  "metrics:read",
  "metrics:write",
  "samples:write",
  "status:read",
  "logs:read",
  "adaptive-metrics-rules:read",
  "adaptive-metrics-rules:write",
  "adaptive-metrics-rules:delete",
  "adaptive-metrics-segments:read",
  "adaptive-metrics-segments:write",
  "adaptive-metrics-segments:delete",
  "adaptive-metrics-exemptions:read",
  "adaptive-metrics-exemptions:write",
  "adaptive-metrics-exemptions:delete",
  "adaptive-metrics-recommendations:read",
  "adaptive-metrics-recommendations:write",
  "adaptive-metrics-config:read",
  "adaptive-metrics-config:write",
  "adaptive-metrics-usage:read",
  "adaptive-metrics-usage:write",
] as const;
export type Scope = (typeof SCOPES)[number];

/** Presets of scopes. Admin, Viewer and MetricsPublisher are the hosted service's roles. */
export const ROLES = {
  Admin: ["admin"],
  Editor: ["metrics:read", "metrics:write"],
  Viewer: ["metrics:read"],
  MetricsPublisher: ["metrics:write"],
  Sender: ["samples:write"],
} as const satisfies Record<string, readonly Scope[]>;
export type Role = keyof typeof ROLES;
export const ROLE_NAMES = Object.keys(ROLES) as Role[];

/** The older `metrics:read` covers every read, and `metrics:write` every write and delete. */
export function permits(held: readonly string[], needed: Scope): boolean {
  if (held.includes("admin") || held.includes(needed)) return true;
  if (needed === "admin") return false;
  return held.includes(needed.endsWith(":read") ? "metrics:read" : "metrics:write");
}

/** Whether a key that is confined to segments can use a scope: all others change the whole. */
export function suitsConfinedKey(scope: Scope): boolean {
  return /:read$|^adaptive-metrics-(rules|segments|exemptions|recommendations):/.test(scope);
}

/** The preset that has exactly these scopes. */
export function roleOf(scopes: readonly string[]): Role | undefined {
  return ROLE_NAMES.find(
    (role) =>
      ROLES[role].length === scopes.length && ROLES[role].every((scope) => scopes.includes(scope)),
  );
}
