import type { Database } from "@/lib/db/database";
import type { Clock } from "@/lib/time/clock";
import type { KeyRecord } from "./keyring";
import type { Scope } from "./scopes";
import { hashSecret } from "./secrets";

export const ADMIN_KEY_ID = "admin";

export interface NewKey {
  id: string;
  name: string;
  secret: string;
  scopes: Scope[];
}

/** Keys in the database. Each change has reached `publish` by the time it resolves. */
export class KeyStore {
  constructor(
    private readonly db: Database,
    private readonly clock: Clock,
    private readonly publish: (keys: KeyRecord[]) => Promise<void>,
  ) {}

  async load(): Promise<void> {
    const rows = await this.db.key.findMany();
    await this.publish(
      rows.map(({ id, name, hash, scopes, expiresAt }) => ({
        id,
        name,
        hash,
        scopes: scopes.split(" "),
        expiresAtMs: expiresAt?.getTime(),
      })),
    );
  }

  /** Adds a key. If its id had another secret, that one ends, and its sessions with it. */
  async put({ id, name, secret, scopes }: NewKey): Promise<void> {
    const hash = hashSecret(secret);
    const fields = { name, hash, scopes: scopes.join(" ") };
    await this.db.$transaction([
      this.db.session.deleteMany({ where: { key: { id, hash: { not: hash } } } }),
      this.db.key.upsert({
        where: { id },
        create: { id, ...fields, createdAt: new Date(this.clock()) },
        update: fields,
      }),
    ]);
    await this.load();
  }

  putAdminKey(secret: string): Promise<void> {
    return this.put({ id: ADMIN_KEY_ID, name: "admin", secret, scopes: ["admin"] });
  }
}
