import { z } from "zod";
import { parseWith, showValue } from "@/lib/errors/schema-problems";
import { UserError } from "@/lib/errors/user-error";
import { DAY_MS, parseDurationMs } from "@/lib/time/duration";
import { ROLE_NAMES, ROLES, SCOPES, suitsConfinedKey, type Role, type Scope } from "./scopes";

const MAX_LIFETIME_MS = 36_500 * DAY_MS;
const LIFETIME_ADVICE = 'use a duration of up to 100 years, such as "90d"';

/** A key as the API lists it. */
export interface ListedKey {
  id: string;
  name: string;
  scopes: string[];
  /** The preset that has these scopes, if any does. */
  role?: Role;
  /** The ids of the segments that it is confined to. */
  segments?: string[];
  created_at: string;
  expires_at?: string;
}

/** The one answer that holds the secret. */
export interface CreatedKey extends ListedKey {
  key: string;
}

export const KeySchema = z
  .strictObject(
    {
      name: z
        .string("give the key a name, which the history will show")
        .trim()
        .refine((name) => /^\P{C}{1,100}$/u.test(name), "use 1 to 100 printable characters"),
      role: z.enum(ROLE_NAMES, `use one of ${ROLE_NAMES.join(", ")}`).optional(),
      scopes: z
        .array(z.enum(SCOPES, `use one of ${SCOPES.join(", ")}`), "use a list of scopes")
        .optional()
        .describe("They add to the role's."),
      segments: z
        .array(z.string("use a segment's id or name"), "use a list of segments")
        .min(1, "list at least one, or leave the field out")
        .optional()
        .describe("The only segments that the key may change, by id or name."),
      expires_in: z
        .string(LIFETIME_ADVICE)
        .refine((text) => (parseDurationMs(text) || Infinity) <= MAX_LIFETIME_MS, LIFETIME_ADVICE)
        .optional(),
      expires_at: z.iso
        .datetime({ offset: true, error: 'use a time such as "2030-01-31T00:00:00Z"' })
        .optional(),
    },
    'use an object, such as {"name": "grafana", "role": "Viewer"}',
  )
  .refine(({ role, scopes }) => role || scopes?.length, "give a role, scopes or both")
  .refine(
    ({ expires_in, expires_at }) => !(expires_in && expires_at),
    "expires_in and expires_at are both set; remove one of them",
  );

export type KeyRequest = z.input<typeof KeySchema>;

export interface KeyDraft {
  name: string;
  scopes: Scope[];
  segmentIds?: string[];
  expiresAtMs?: number;
}

export function parseKey(
  upload: unknown,
  nowMs: number,
  resolveSegment: (reference: string) => string,
): KeyDraft {
  const request = parseWith(KeySchema, upload, "the key");
  const { name, role, segments, expires_in, expires_at } = request;
  const scopes = [...new Set([...(role ? ROLES[role] : []), ...(request.scopes ?? [])])];

  const tooWide = scopes.find((scope) => scope !== "metrics:write" && !suitsConfinedKey(scope));
  if (segments && tooWide) {
    throw new UserError(
      `the key: ${tooWide} bears on every segment, so it cannot be confined; remove segments, or use the role Editor`,
    );
  }

  const lifetimeMs = parseDurationMs(expires_in ?? "");
  const expiresAtMs = expires_at ? Date.parse(expires_at) : lifetimeMs && nowMs + lifetimeMs;
  if (expiresAtMs !== undefined && expiresAtMs <= nowMs) {
    throw new UserError(`the key: expires_at is ${showValue(expires_at)}; use a time to come`);
  }
  const segmentIds = segments && [...new Set(segments.map(resolveSegment))];
  return { name, scopes, segmentIds, expiresAtMs };
}
