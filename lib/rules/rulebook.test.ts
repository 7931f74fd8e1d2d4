import { afterEach, beforeEach, expect, test } from "vitest";
import { createScratchDatabase, type ScratchDatabase } from "@/lib/db/testing/scratch-database";
import { createSegment, updateSegment } from "@/lib/segments/segment-edits";
import { replaceRules, swapRules, swapsToUndo } from "./rule-edits";
import { Rulebook, type RulebookOptions } from "./rulebook";

const ADA = { name: "a" };
const ANY_VERSION = { segmentId: "default", ifMatch: "*" };
const drop = (metric: string) => ({ metric, drop: true });
const segment = (name: string, selector: string) => ({
  id: name,
  name,
  selector,
  fallback_to_default: false,
});

let scratch: ScratchDatabase;
beforeEach(async () => void (scratch = await createScratchDatabase()));
afterEach(() => scratch.dispose());

async function open(
  deliver: RulebookOptions["deliver"] = async ({ version }) => [
    { version, effectiveAtMs: version * 1000 },
  ],
): Promise<Rulebook> {
  const rulebook = new Rulebook({ db: scratch.db, clock: () => 0, deliver });
  await rulebook.load();
  return rulebook;
}

test("every plan and the time that it took effect survive a restart", async () => {
  const rulebook = await open();
  await rulebook.write(ADA, replaceRules(ANY_VERSION, [drop("x"), drop("y")]));
  await rulebook.write(ADA, createSegment(segment("shop", '{team="shop"}')));
  await rulebook.write(ADA, replaceRules(ANY_VERSION, [drop("y")]));

  const { history } = await open();
  expect(history).toEqual(rulebook.history);
  expect(
    history.map(({ plan, effectiveAtMs }) => [
      effectiveAtMs,
      plan.defaultRules.length,
      plan.segments.length,
    ]),
  ).toEqual([
    [1000, 2, 0],
    [2000, 2, 1],
    [3000, 1, 1],
  ]);
});

test("a plan that was not delivered is kept, and enters the history with its receipt", async () => {
  const cutOff = await open(() => Promise.reject(new Error("down")));
  await expect(cutOff.write(ADA, replaceRules(ANY_VERSION, [drop("x")]))).rejects.toThrow("down");

  const rulebook = await open();
  expect([rulebook.current.plan.defaultRules, rulebook.history]).toEqual([[drop("x")], []]);
  await rulebook.recordReceipts([{ version: 1, effectiveAtMs: 7 }]);
  expect((await open()).history).toMatchObject([{ effectiveAtMs: 7 }]);
});

test("swaps pass over others' changes to other rules, and fail whole on a change to their own", async () => {
  const rulebook = await open();
  await rulebook.write({ name: "other" }, replaceRules(ANY_VERSION, [drop("x")]));
  const add = (metric: string) => ({
    segmentId: "default",
    metric,
    from: undefined,
    to: drop(metric),
  });

  await expect(rulebook.write(ADA, swapRules([add("y"), add("x")]))).rejects.toMatchObject({
    status: 412,
  });
  const { plan } = await rulebook.write(ADA, swapRules([add("z")]));
  expect(plan.defaultRules).toEqual([drop("x"), drop("z")]);
});

test("an undo brings prefix and suffix rules back at their precedence", async () => {
  const rulebook = await open();
  const rules = [..."abcde"].map((metric) => ({ ...drop(metric), match_type: "prefix" }));
  const remove = (at) => ({ segmentId: "default", metric: rules[at].metric, from: rules[at] });
  const before = await rulebook.write(ADA, replaceRules(ANY_VERSION, rules));
  const swaps = [4, 1, 0, 3].map(remove);
  const undo = swapsToUndo(swaps, before, await rulebook.write(ADA, swapRules(swaps)));
  expect(rulebook.preview(swapRules(undo)).defaultRules).toEqual(rules);

  await rulebook.write(ADA, replaceRules(ANY_VERSION, [drop("x"), rules[2]]));
  expect(rulebook.preview(swapRules(undo)).defaultRules).toEqual([drop("x"), ...rules]);

  await rulebook.write(ADA, swapRules([remove(2)]));
  await expect(rulebook.write(ADA, swapRules(undo))).rejects.toMatchObject({ status: 412 });
});

test.each([
  ['{team=~"b|shop"}', 'claims "shop", which belongs to "shop"'],
  ['{env="dev"}', 'use "team", as the other segments do'],
  ['{team=~"a.*"}', "list the values"],
  ['{team!="a"}', "use = or =~"],
  ['{team="a", env="b"}', "exactly one matcher"],
  ['{team=""}', "remove the empty value"],
])("a second segment with the selector %s is refused", async (selector, message) => {
  const rulebook = await open();
  await rulebook.write(ADA, createSegment(segment("shop", '{team="shop"}')));
  await expect(rulebook.write(ADA, createSegment(segment("new", selector)))).rejects.toThrow(
    message,
  );
});

test("a segment update without an id goes to the one segment that it overlaps", async () => {
  const rulebook = await open();
  await rulebook.write(ADA, createSegment(segment("ml", "{team=~(ml|ml-dev)}")));
  const { plan } = await rulebook.write(
    ADA,
    updateSegment(undefined, segment("ai", '{team=~"(ml| ai)"}')),
  );
  expect(plan.segments).toMatchObject([{ id: "ml", name: "ai", values: ["ml", "ai"] }]);
});
