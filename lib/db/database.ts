import { pathToFileURL } from "node:url";
import type { Client, Config, Transaction as LibSqlTransaction } from "@libsql/client";
import { PrismaLibSql } from "@prisma/adapter-libsql";
import { PrismaClient, type Prisma } from "./generated/client";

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

export function sqliteUrl(path: string): string {
  return pathToFileURL(path).href;
}

/** Opens a database that `migrate` has prepared. Close it with `$disconnect`. */
export function openDatabase(url: string): Database {
  return new PrismaClient({
    adapter: new SingleConnectionAdapter({ url, timeout: BUSY_TIMEOUT_MS }),
    transactionOptions: { maxWait: TRANSACTION_TIMEOUT_MS, timeout: TRANSACTION_TIMEOUT_MS },
  });
}
