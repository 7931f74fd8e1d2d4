import { setTimeout as sleep } from "node:timers/promises";
import type { Client, Config, InStatement, ResultSet, Transaction } from "@libsql/client";
import { PrismaLibSql } from "@prisma/adapter-libsql";
import { codeOf } from "@/lib/errors/user-error";
import { SECOND_MS } from "@/lib/time/duration";

/** SQLite's own wait for a lock stops the whole process, so it covers only the brief ones. */
const BLOCKING_WAIT_MS = 50;
const RETRY_PAUSE_MS = 200;
/** Another process can hold the lock for many seconds, to store a large import or a run's verdicts. */
const MAX_LOCK_WAIT_MS = 50 * SECOND_MS;

/**
 * The stock adapter opens a connection per transaction and never closes it, and its deferred BEGIN
 * fails a read-then-write when another process writes in between. This one reuses the connection,
 * which the adapter's own mutex guards, and takes the write lock at once.
 */
export class SqliteAdapter extends PrismaLibSql {
  constructor(url: string) {
    super({ url, timeout: BLOCKING_WAIT_MS });
  }

  override createClient(config: Config): Client {
    const client = super.createClient(config);
    const execute = client.execute.bind(client);
    client.execute = (statement: InStatement) => outwaitLock(client, () => execute(statement));
    client.transaction = async () => {
      await client.execute("BEGIN IMMEDIATE");
      const transaction = {
        execute,
        commit: () => execute("COMMIT"),
        rollback: () => execute("ROLLBACK"),
      };
      // The adapter calls only these three methods.
      return transaction as unknown as Transaction;
    };
    return client;
  }
}

async function outwaitLock(client: Client, execute: () => Promise<ResultSet>): Promise<ResultSet> {
  const deadline = performance.now() + MAX_LOCK_WAIT_MS;
  const isLate = (): boolean => performance.now() > deadline;
  for (;;) {
    try {
      return await execute();
    } catch (error) {
      if (!isBusy(error)) throw error;
      // The driver leaves the statement open, which would fail every later write on this connection.
      await client.reconnect();
      if (isLate()) throw error;
    }
    do await sleep(RETRY_PAUSE_MS);
    while (!isLate() && (await isLocked(client)));
  }
}

/** Unlike a statement, a script that finds the database locked leaves nothing open. */
async function isLocked(client: Client): Promise<boolean> {
  try {
    await client.executeMultiple("BEGIN IMMEDIATE; ROLLBACK");
    return false;
  } catch (error) {
    if (isBusy(error)) return true;
    throw error;
  }
}

function isBusy(error: unknown): boolean {
  return codeOf(error)?.startsWith("SQLITE_BUSY") ?? false;
}
