import type { Client, Config, Transaction as LibSqlTransaction } from "@libsql/client";
import { PrismaLibSql } from "@prisma/adapter-libsql";
import { codeOf } from "@/lib/errors/user-error";
import { PrismaClient, type Prisma } from "./generated/client";
import { PrismaClient as PostgresqlClient } from "./generated/postgresql/client";
import { dialectOf } from "./location";
import { PostgresqlAdapter } from "./postgresql";

export type Database = PrismaClient;
export type Transaction = Prisma.TransactionClient;

const BUSY_TIMEOUT_MS = 5000;
const TRANSACTION_TIMEOUT_MS = 60_000;

/**
 * The stock adapter opens a connection per transaction and never closes it, and its deferred BEGIN
 * fails a read-then-write when another process writes in between. This one reuses the connection,
 * which the adapter's own mutex guards, and takes the write lock at once.
 */
class SingleConnectionAdapter extends PrismaLibSql {
  override createClient(config: Config): Client {
    const client = super.createClient(config);
    client.transaction = async () => {
      await client.execute("BEGIN IMMEDIATE");
      const transaction = {
        execute: client.execute.bind(client),
        commit: () => client.execute("COMMIT"),
        rollback: () => client.execute("ROLLBACK"),
      };
      // The adapter calls only these three methods.
      return transaction as unknown as LibSqlTransaction;
    };
    return client;
  }
}

/** Opens a database that `migrate` has prepared. Close it with `$disconnect`. */
export function openDatabase(url: string): Database {
  const transactionOptions = { maxWait: TRANSACTION_TIMEOUT_MS, timeout: TRANSACTION_TIMEOUT_MS };
  if (dialectOf(url) === "sqlite") {
    const adapter = new SingleConnectionAdapter({ url, timeout: BUSY_TIMEOUT_MS });
    return new PrismaClient({ adapter, transactionOptions });
  }
  // Both clients are generated from one schema, and SQLite's offers nothing that the other lacks.
  const client = new PostgresqlClient({ adapter: new PostgresqlAdapter(url), transactionOptions });
  return client as unknown as Database;
}

/** Whether a write failed because another had just made a row with the same key. */
export function isDuplicateKey(error: unknown): boolean {
  return codeOf(error) === "P2002";
}
