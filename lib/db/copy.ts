import { UserError } from "@/lib/errors/user-error";
import { HOUR_MS } from "@/lib/time/duration";
import type { Database, Transaction } from "./database";
import { Prisma } from "./generated/client";

const ROWS_PER_PAGE = 2000;

/** What every model's part of the client offers. */
interface Table {
  count(): Promise<number>;
  findMany(page: { skip: number; take: number }): Promise<object[]>;
  createMany(rows: { data: object[] }): Promise<unknown>;
}

/** Copies every row into an empty PostgreSQL database, all or nothing. Gives how many there were. */
export function copyDatabase(source: Database, target: Database): Promise<number> {
  async function copy(tx: Transaction): Promise<number> {
    let rowCount = 0;
    // The schema lists each model before those that refer to it.
    for (const model of Object.values(Prisma.ModelName)) {
      if ((await tableOf(tx, model).count()) > 0) {
        throw new UserError(
          `the target has rows in ${model} already; copy into a new database, before any node starts on it`,
        );
      }
      rowCount += await copyTable(tableOf(source, model), tableOf(tx, model));
    }
    await advanceSequences(tx);
    return rowCount;
  }
  return target.$transaction(copy, { timeout: HOUR_MS });
}

function tableOf(client: Transaction, model: string): Table {
  return (client as unknown as Record<string, Table>)[model[0].toLowerCase() + model.slice(1)];
}

async function copyTable(source: Table, target: Table): Promise<number> {
  for (let skip = 0; ; skip += ROWS_PER_PAGE) {
    const data = await source.findMany({ skip, take: ROWS_PER_PAGE });
    await target.createMany({ data });
    if (data.length < ROWS_PER_PAGE) return skip + data.length;
  }
}

/** Rows came with their ids, so the counters that make new ones have to move past those. */
async function advanceSequences(tx: Transaction): Promise<void> {
  const columns = await tx.$queryRaw<Array<{ name: string; field: string }>>`
    SELECT table_name::text AS name, column_name::text AS field FROM information_schema.columns
    WHERE table_schema = current_schema() AND column_default LIKE 'nextval(%'
      AND table_name::text = ANY(${Object.values(Prisma.ModelName)})`;
  for (const { name, field } of columns) {
    await tx.$executeRawUnsafe(
      `SELECT setval(pg_get_serial_sequence('"${name}"', '${field}'), max("${field}")) FROM "${name}"`,
    );
  }
}
