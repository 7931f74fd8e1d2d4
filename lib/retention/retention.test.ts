import { expect, onTestFinished, test } from "vitest";
import { createScratchDatabase } from "@/lib/db/testing/scratch-database";
import { replaceRules } from "@/lib/rules/rule-edits";
import { Rulebook } from "@/lib/rules/rulebook";
import { forgetOldRows } from "./retention";

test("old history goes, and the rules, their ETags and the later versions stay as they were", async () => {
  const { db, dispose } = await createScratchDatabase();
  onTestFinished(dispose);
  let nowMs = 0;
  const open = async () => {
    const rulebook = new Rulebook({ db, clock: () => nowMs, deliver: async () => [], leadMs: 0 });
    await rulebook.load();
    return rulebook;
  };
  const rulebook = await open();
  const write = (edit) => {
    nowMs += 1000;
    return rulebook.write({ name: "admin" }, edit);
  };
  const drop = (segmentId, ...metrics) =>
    write(
      replaceRules(
        { segmentId, ifMatch: "*" },
        metrics.map((metric) => ({ metric, drop: true })),
      ),
    );
  const segment = { id: "A", name: "a", selector: '{team="a"}', fallback_to_default: false };

  await write(() => ({ summary: "Added a segment", segments: [["A", segment]] }));
  await drop("A", "one");
  await drop("default", "two");
  await drop("default", "two", "three");
  await drop("default", "two", "three", "four");
  for (let round = 0; round < 2; round++) {
    await forgetOldRows({ db, historyRetentionMs: 500, clock: () => nowMs });
  }

  const reopened = await open();
  expect(reopened.history).toEqual(rulebook.history.slice(-2));
  expect(reopened.current.ruleSetOf("A")).toEqual(rulebook.current.ruleSetOf("A"));
  expect([await db.change.count(), await db.planVersion.count()]).toEqual([1, 2]);
});
