import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";

/** Advisory locks, by number. The first half spells "MF". */
export const LOCKS = {
  migration: 0x4d460001,
  transaction: 0x4d460002,
  recommendationRun: 0x4d460003,
};

/** A node that stalls while it holds a lock loses its connection, and the lock, after this long. */
const STALL_LIMIT_MS = 30 * SECOND_MS;

function connectionOf(url: string): pg.ClientConfig {
  return {
    connectionString: url,
    connectionTimeoutMillis: 5 * SECOND_MS,
    idle_in_transaction_session_timeout: STALL_LIMIT_MS,
    keepAlive: true,
  };
}

/** Runs `use` on a connection of its own, while no other has the lock. */
export async function withLock<Result>(
  url: string,
  lock: keyof typeof LOCKS,
  use: (client: pg.Client) => Promise<Result>,
): Promise<Result> {
  const client = new pg.Client(connectionOf(url));
  // A broken connection also fails whatever uses it next, which is where it is reported.
  client.on("error", () => undefined);
  await client.connect();
  let keepAlive: NodeJS.Timeout | undefined;
  try {
    await client.query(`SET idle_session_timeout = ${STALL_LIMIT_MS}`);
    await client.query("SELECT pg_advisory_lock($1)", [LOCKS[lock]]);
    keepAlive = setInterval(
      () => client.query("SELECT 1").catch(() => undefined),
      STALL_LIMIT_MS / 6,
    );
    return await use(client);
  } finally {
    clearInterval(keepAlive);
    await client.end();
  }
}

/** PostgreSQL refuses text with a zero character, which a query or a dashboard can hold. */
class TolerantClient extends pg.Client {
  override query(...args: unknown[]): never {
    const [request] = args as [Partial<pg.QueryConfig>];
    if (request.values) request.values = request.values.map(withoutZeros);
    return Reflect.apply(super.query, this, args) as never;
  }
}

function withoutZeros(value: unknown): unknown {
  return typeof value === "string" ? value.replaceAll("\0", "\uFFFD") : value;
}

/** Transactions take turns, as they do on SQLite, so what one has read stays true until it ends. */
export class PostgresqlAdapter extends PrismaPg {
  constructor(url: string) {
    super({ ...connectionOf(url), Client: TolerantClient, query_timeout: 2 * MINUTE_MS });
  }

  override async connect(): ReturnType<PrismaPg["connect"]> {
    const adapter = await super.connect();
    const startTransaction = adapter.startTransaction.bind(adapter);
    adapter.startTransaction = async (isolationLevel) => {
      const transaction = await startTransaction(isolationLevel);
      const run = (sql: string): Promise<number> =>
        transaction.executeRaw({ sql, args: [], argTypes: [] });
      try {
        await run(`SELECT pg_advisory_xact_lock(${LOCKS.transaction})`);
      } catch (error) {
        await run("ROLLBACK").catch(() => undefined);
        await transaction.rollback();
        throw error;
      }
      return transaction;
    };
    return adapter;
  }
}
