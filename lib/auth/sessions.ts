import type { Database } from "@/lib/db/database";
import type { Clock } from "@/lib/time/clock";
import { DAY_MS } from "@/lib/time/duration";
import { createSecret, hashSecret } from "./secrets";

export const SESSION_LIFETIME_MS = 30 * DAY_MS;
const LINK_LIFETIME_MS = DAY_MS;

/** Signed-in browsers, and the one-time tokens of sign-in links. Both stand for a key's id. */
export class Sessions {
  private readonly links = new Map<string, { keyId: string; expiresAtMs: number }>();

  constructor(
    private readonly db: Database,
    private readonly clock: Clock,
  ) {}

  /** Returns the secret for the browser's cookie. */
  async open(keyId: string): Promise<string> {
    const secret = createSecret("session");
    const expiresAt = new Date(this.clock() + SESSION_LIFETIME_MS);
    await this.db.session.deleteMany({ where: { expiresAt: { lte: new Date(this.clock()) } } });
    await this.db.session.create({ data: { hash: hashSecret(secret), keyId, expiresAt } });
    return secret;
  }

  async findKeyId(secret: string): Promise<string | undefined> {
    const session = await this.db.session.findUnique({ where: { hash: hashSecret(secret) } });
    return session && session.expiresAt.getTime() > this.clock() ? session.keyId : undefined;
  }

  async close(secret: string): Promise<void> {
    await this.db.session.deleteMany({ where: { hash: hashSecret(secret) } });
  }

  createLinkToken(keyId: string): string {
    const token = createSecret("link");
    this.links.set(hashSecret(token), { keyId, expiresAtMs: this.clock() + LINK_LIFETIME_MS });
    return token;
  }

  redeemLinkToken(token: string): string | undefined {
    const hash = hashSecret(token);
    const link = this.links.get(hash);
    this.links.delete(hash);
    return link && link.expiresAtMs > this.clock() ? link.keyId : undefined;
  }
}
