import { codeOf } from "@/lib/errors/user-error";
import { PrismaClient, type Prisma } from "./generated/client";
import { PrismaClient as PostgresqlClient } from "./generated/postgresql/client";
import { dialectOf } from "./location";
import { PostgresqlAdapter } from "./postgresql";
import { SqliteAdapter } from "./sqlite";

export type Database = PrismaClient;
export type Transaction = Prisma.TransactionClient;

const TRANSACTION_TIMEOUT_MS = 60_000;

/** Opens a database that `migrate` has prepared. Close it with `$disconnect`. */
export function openDatabase(url: string): Database {
  const transactionOptions = { maxWait: TRANSACTION_TIMEOUT_MS, timeout: TRANSACTION_TIMEOUT_MS };
  if (dialectOf(url) === "sqlite") {
    return new PrismaClient({ adapter: new SqliteAdapter(url), transactionOptions });
  }
  // Both clients are generated from one schema, and SQLite's offers nothing that the other lacks.
  const client = new PostgresqlClient({ adapter: new PostgresqlAdapter(url), transactionOptions });
  return client as unknown as Database;
}

/** Whether a write failed because another had just made a row with the same key. */
export function isDuplicateKey(error: unknown): boolean {
  return codeOf(error) === "P2002";
}
