import { isDeepStrictEqual } from "node:util";
import type { Logger } from "pino";
import { ulid } from "ulid";
import type { Database } from "@/lib/db/database";
import type { Key as KeyRow } from "@/lib/db/generated/client";
import { UserError } from "@/lib/errors/user-error";
import type { Clock } from "@/lib/time/clock";
import { SECOND_MS } from "@/lib/time/duration";
import { ADMIN_KEY_ID, AUTO_APPLY_AUTHOR } from "./actor";
import type { CreatedKey, KeyDraft, ListedKey } from "./key";
import type { KeyRecord } from "./keyring";
import { roleOf, type Scope } from "./scopes";
import { createSecret, hashSecret } from "./secrets";

const MAX_KEYS = 1000;
const WATCH_INTERVAL_MS = 2 * SECOND_MS;

export interface NewKey {
  id: string;
  name: string;
  secret: string;
  scopes: Scope[];
}

/** Keys in the database. Each change has reached `publish` by the time it resolves. */
export class KeyStore {
  private published: KeyRecord[] | undefined;
  private delivery = Promise.resolve();
  private lastRead: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly db: Database,
    private readonly clock: Clock,
    private readonly publish: (keys: KeyRecord[]) => Promise<void>,
  ) {}

  async load(): Promise<void> {
    // Reads take turns, so that a slow one cannot bring a revoked key back.
    const read = this.lastRead.then(() => this.publishIfChanged());
    this.lastRead = read.catch(() => {});
    await read;
    await this.delivery;
  }

  /** Follows what `metricfold reset-admin-key` writes. Returns the function that stops it. */
  watch(logger: Logger): () => void {
    const timer = setInterval(() => {
      this.load().catch((error: unknown) => logger.warn({ err: error }, "cannot read the keys"));
    }, WATCH_INTERVAL_MS);
    return () => clearInterval(timer);
  }

  async list(): Promise<ListedKey[]> {
    return (await this.readRows()).map(toListed);
  }

  async create({ name, scopes, segmentIds, expiresAtMs }: KeyDraft): Promise<CreatedKey> {
    const secret = createSecret("mf");
    const row = await this.db.$transaction(async (tx) => {
      // The history tells authors apart by name.
      if (name === AUTO_APPLY_AUTHOR || (await tx.key.count({ where: { name } })) > 0) {
        throw new UserError(`the key: the name "${name}" is taken; choose another`, 409);
      }
      if ((await tx.key.count()) >= MAX_KEYS) {
        throw new UserError(`there can be at most ${MAX_KEYS} keys; revoke some first`);
      }
      return tx.key.create({
        data: {
          id: ulid(),
          name,
          hash: hashSecret(secret),
          scopes: scopes.join(" "),
          segmentIds: segmentIds?.join(" "),
          createdAt: new Date(this.clock()),
          expiresAt: expiresAtMs === undefined ? null : new Date(expiresAtMs),
        },
      });
    });
    await this.load();
    return { ...toListed(row), key: secret };
  }

  /** Ends the key with this id or name, and its sessions. */
  async revoke(reference: string): Promise<void> {
    const rows = await this.readRows();
    const row =
      rows.find(({ id }) => id === reference) ?? rows.find(({ name }) => name === reference);
    if (!row) {
      throw new UserError(
        `there is no key ${JSON.stringify(reference)}; GET /api/keys lists them`,
        404,
      );
    }
    if (row.id === ADMIN_KEY_ID) {
      throw new UserError(
        "the admin key cannot be revoked; replace it with `metricfold reset-admin-key`",
        409,
      );
    }
    await this.db.key.deleteMany({ where: { id: row.id } });
    await this.load();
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

  /** Makes the admin key and gives its secret, unless it exists or another node has just made it. */
  async provideAdminKey(): Promise<string | undefined> {
    const secret = createSecret("mf");
    const isNew = await this.db.$transaction(async (tx) => {
      if (await tx.key.count({ where: { id: ADMIN_KEY_ID } })) return false;
      const fields = { name: "admin", scopes: "admin", createdAt: new Date(this.clock()) };
      await tx.key.create({ data: { id: ADMIN_KEY_ID, hash: hashSecret(secret), ...fields } });
      return true;
    });
    await this.load();
    return isNew ? secret : undefined;
  }

  private async publishIfChanged(): Promise<void> {
    const records = (await this.readRows()).map(toRecord);
    if (isDeepStrictEqual(records, this.published)) return;
    this.published = records;
    this.delivery = this.publish(records).catch((error: unknown) => {
      this.published = undefined;
      throw error;
    });
  }

  private readRows(): Promise<KeyRow[]> {
    return this.db.key.findMany({ orderBy: [{ createdAt: "asc" }, { id: "asc" }] });
  }
}

function toRecord({ id, name, hash, scopes, segmentIds, expiresAt }: KeyRow): KeyRecord {
  return {
    id,
    name,
    hash,
    scopes: scopes.split(" "),
    segmentIds: segmentIds?.split(" "),
    expiresAtMs: expiresAt?.getTime(),
  };
}

function toListed(row: KeyRow): ListedKey {
  const scopes = row.scopes.split(" ");
  return {
    id: row.id,
    name: row.name,
    scopes,
    role: roleOf(scopes),
    segments: row.segmentIds?.split(" "),
    created_at: row.createdAt.toISOString(),
    expires_at: row.expiresAt?.toISOString(),
  };
}
