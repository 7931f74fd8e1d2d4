import type { Clock } from "@/lib/time/clock";
import type { Actor } from "./actor";
import type { Scope } from "./scopes";
import { hashSecret } from "./secrets";

/** A key without its secret. */
export interface KeyRecord extends Actor {
  id: string;
  hash: string;
  scopes: string[];
  expiresAtMs: number | undefined;
}

export interface Credentials {
  tenant: string;
  secret: string;
}

/** Worded as clients of the hosted service expect. */
export const REFUSALS = {
  missing: "authentication error: no credentials provided; send Basic or Bearer tenant:key",
  invalid: "authentication error: invalid authentication credentials; check the tenant and the key",
  scope: (scope: Scope) => `authentication error: invalid scope requested; the key needs ${scope}`,
};

/** Reads `Basic base64(tenant:key)` and `Bearer tenant:key`. */
export function parseAuthorization(header: string): Credentials | undefined {
  const [, scheme, value] = /^(basic|bearer) +(\S+)$/i.exec(header) ?? [];
  if (!value) return undefined;
  const pair = scheme.toLowerCase() === "basic" ? Buffer.from(value, "base64").toString() : value;
  const colon = pair.indexOf(":");
  return colon < 0 ? undefined : { tenant: pair.slice(0, colon), secret: pair.slice(colon + 1) };
}

/** The keys, in memory, so that neither port asks the database about a request. */
export class Keyring {
  private byHash = new Map<string, KeyRecord>();

  constructor(
    readonly tenant: string,
    private readonly clock: Clock,
  ) {}

  get keys(): KeyRecord[] {
    return [...this.byHash.values()];
  }

  replace(keys: readonly KeyRecord[]): void {
    this.byHash = new Map(keys.map((key) => [key.hash, key]));
  }

  find(credentials: Credentials | undefined): KeyRecord | undefined {
    if (credentials?.tenant !== this.tenant) return undefined;
    return this.unlessExpired(this.byHash.get(hashSecret(credentials.secret)));
  }

  findById(id: string | undefined): KeyRecord | undefined {
    return this.unlessExpired(this.keys.find((key) => key.id === id));
  }

  private unlessExpired(key: KeyRecord | undefined): KeyRecord | undefined {
    return key && this.clock() < (key.expiresAtMs ?? Infinity) ? key : undefined;
  }
}
