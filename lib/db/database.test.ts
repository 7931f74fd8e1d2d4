import { afterEach, beforeEach, expect, test } from "vitest";
import { dialectOf } from "./location";
import { migrate, readMigrations } from "./migrate";
import { createScratchDatabase, type ScratchDatabase } from "./testing/scratch-database";

let scratch: ScratchDatabase;
beforeEach(async () => void (scratch = await createScratchDatabase()));
afterEach(() => scratch.dispose());

const planVersion = (version: number) => ({
  data: { version, author: "test", summary: "", createdAt: new Date(0) },
});

test("concurrent transactions stay apart on the one connection", async () => {
  const { db } = scratch;
  const attempts = Array.from({ length: 30 }, (_, attempt) =>
    db.$transaction(async (transaction) => {
      await transaction.planVersion.create(planVersion(await transaction.planVersion.count()));
      if (attempt % 3 === 0) throw new Error("rolled back");
    }),
  );
  await Promise.allSettled(attempts);
  expect(await db.planVersion.count()).toBe(20);
});

test("a database from a newer version is refused and left whole", async () => {
  await scratch.db.planVersion.create(planVersion(1));
  const future = { name: "9999_future", sql: "CREATE TABLE future (id INTEGER);" };
  await migrate(scratch.url, [...readMigrations(dialectOf(scratch.url)), future]);

  await expect(migrate(scratch.url)).rejects.toThrow(/another version .*9999_future/);
  expect(await scratch.db.planVersion.count()).toBe(1);
});

test("a migration that fails leaves nothing behind", async () => {
  const create = "CREATE TABLE half (id INTEGER);";
  const run = (sql: string) =>
    migrate(scratch.url, [...readMigrations(dialectOf(scratch.url)), { name: "9999", sql }]);
  await expect(run(`${create} NONSENSE;`)).rejects.toThrow(/syntax/);
  await expect(run(create)).resolves.toBeUndefined();
});
