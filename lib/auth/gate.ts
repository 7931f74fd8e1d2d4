import { z } from "zod";
import { UserError } from "@/lib/errors/user-error";
import { SECOND_MS } from "@/lib/time/duration";
import type { GuessThrottle } from "./guess-throttle";
import { checkCredentials, requireScope } from "./key-check";
import { parseAuthorization, REFUSALS } from "./keyring";
import type { Credentials, KeyRecord, Keyring } from "./keyring";
import type { Scope } from "./scopes";
import { SESSION_LIFETIME_MS, type Sessions } from "./sessions";

/** The web server writes the client's address here, over whatever the client sent. */
export const PEER_HEADER = "x-metricfold-peer";

/** As much of a request as the gate reads. A Fetch API request fits. */
export interface Caller {
  headers: { get(name: string): string | null };
}

export const SignInSchema = z.union([
  z.object({ key: z.string() }),
  z.object({ token: z.string() }),
]);
export type SignIn = z.output<typeof SignInSchema>;

/** Decides who a request on the web port comes from, and whether they may do what they ask. */
export class Gate {
  constructor(
    private readonly keyring: Keyring,
    private readonly sessions: Sessions,
    private readonly throttle: GuessThrottle,
    private readonly cookieName: string,
  ) {}

  async authorize(caller: Caller, scope: Scope): Promise<KeyRecord> {
    // Only a cookie is sent without the caller's knowing.
    if (!caller.headers.get("authorization")) refuseOtherSites(caller);
    const key = await this.identify(caller);
    requireScope(key, scope);
    return key;
  }

  async identify(caller: Caller): Promise<KeyRecord> {
    const authorization = caller.headers.get("authorization");
    if (authorization) return this.check(caller, parseAuthorization(authorization));

    const secret = this.sessionSecretOf(caller);
    const key = secret && this.keyring.findById(await this.sessions.findKeyId(secret));
    if (!key) throw new UserError(REFUSALS.missing, 401);
    return key;
  }

  /** Returns the Set-Cookie header of a new session. */
  async signIn(caller: Caller, signIn: SignIn): Promise<string> {
    refuseOtherSites(caller);
    const key =
      "key" in signIn
        ? this.check(caller, { tenant: this.keyring.tenant, secret: signIn.key })
        : this.keyring.findById(this.sessions.redeemLinkToken(signIn.token));
    if (!key) {
      throw new UserError("this link has expired or was used; each start prints a new one", 401);
    }
    return this.cookie(caller, await this.sessions.open(key.id), SESSION_LIFETIME_MS);
  }

  /** Returns the Set-Cookie header that makes the browser forget its session. */
  async signOut(caller: Caller): Promise<string> {
    refuseOtherSites(caller);
    const secret = this.sessionSecretOf(caller);
    if (secret) await this.sessions.close(secret);
    return this.cookie(caller, "", 0);
  }

  private check(caller: Caller, credentials: Credentials | undefined): KeyRecord {
    const address = caller.headers.get(PEER_HEADER) ?? "";
    return checkCredentials(this.keyring, this.throttle, address, credentials);
  }

  private sessionSecretOf(caller: Caller): string | undefined {
    const prefix = `${this.cookieName}=`;
    const cookies = caller.headers.get("cookie")?.split(/;\s*/);
    return cookies?.find((cookie) => cookie.startsWith(prefix))?.slice(prefix.length);
  }

  private cookie(caller: Caller, value: string, lifetimeMs: number): string {
    const secure = caller.headers.get("origin")?.startsWith("https:") ? "; Secure" : "";
    const maxAge = lifetimeMs / SECOND_MS;
    return `${this.cookieName}=${value}; Path=/; Max-Age=${maxAge}; HttpOnly; SameSite=Lax${secure}`;
  }
}

/** SameSite is not enough, as another port of the same host counts as the same site. */
function refuseOtherSites({ headers }: Caller): void {
  const site = headers.get("sec-fetch-site");
  const origin = headers.get("origin");
  const isOurs = site
    ? site === "same-origin" || site === "none"
    : origin === null || origin.replace(/^https?:\/\//, "") === headers.get("host");
  if (!isOurs) throw new UserError("refused: this request comes from another site's page", 403);
}
