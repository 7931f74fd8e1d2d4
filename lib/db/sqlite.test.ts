import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "@/lib/journal/testing/scratch-folder";
import { openDatabase } from "./database";
import { sqliteUrl } from "./location";
import { migrate } from "./migrate";

const source = (name) => ({ data: { id: name, kind: "import", name } });

test.each([
  ["a write", (db, name) => db.usageSource.createMany(source(name))],
  ["a write that returns its row", (db, name) => db.usageSource.create(source(name))],
  ["a transaction", (db, name) => db.$transaction((tx) => tx.usageSource.create(source(name)))],
])("%s waits out another's lock, and its connection stays fit for more", async (_name, write) => {
  const url = sqliteUrl(join(scratchFolder(), "test.db"));
  await migrate(url);
  const [holder, waiter] = [openDatabase(url), openDatabase(url)];
  onTestFinished(() => Promise.all([holder, waiter].map((db) => db.$disconnect())));
  await waiter.usageSource.count();

  // Both are in this process, so a wait that stopped it would never see the lock released.
  let waiting;
  await holder.$transaction(async (tx) => {
    await tx.usageSource.create(source("first"));
    waiting = write(waiter, "second").then(() => "written");
    expect(await Promise.race([waiting, sleep(400, "waiting")])).toBe("waiting");
  });
  await waiting;

  for (const round of [1, 2]) {
    await waiter.usageSource.count();
    await write(holder, `holder ${round}`);
    await write(waiter, `waiter ${round}`);
  }
  expect(await holder.usageSource.count()).toBe(6);

  const query = { sourceId: "none", kind: "query", place: "", query: "up", count: 1 };
  await expect(waiter.importedQuery.create({ data: query })).rejects.toThrow(/foreign key/i);
});
