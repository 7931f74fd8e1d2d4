import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, it } from "vitest";
import type { TailEntry } from "./entry";
import { readLogFilter } from "./filter";
import { Labels } from "./labels";
import { streamTail } from "./tail-stream";
import { LogWindow } from "./window";

const filterOf = (query: string) => readLogFilter(new URLSearchParams(query));
const ALL = filterOf("");
const linesOf = ({ entries }: { entries: TailEntry[] }) => entries.map(({ line }) => line);

function add(window: LogWindow, lines: string, extra: Partial<TailEntry> = {}, atMs = 5500) {
  const describe = (line: string, sequence: number) => ({
    sequence,
    line,
    timestamp: "",
    labels: {},
    peer: "",
    source: "",
    ...extra,
  });
  for (const line of lines.split(" ")) window.add(line, 3, { atMs, describe });
  window.commit();
}

it("filters by severity, host, app, label and text", async () => {
  const window = new LogWindow();
  add(window, "Disk", { severity: "error", host: "db", app: "pg", labels: { env: "a=b" } });
  add(window, "fine", { severity: "informational", host: "web" });
  for (const query of [
    "severity=err,alert",
    "host=db&host=x",
    "app=pg",
    "label=env=a=b",
    "text=dISK",
  ]) {
    expect(linesOf(await window.recent(filterOf(query), 10)), query).toEqual(["Disk"]);
  }
  expect(() => filterOf("severity=loud")).toThrow("use any of emergency");
});

it("goes on from a cursor without a gap, and counts what has left the window", async () => {
  const window = new LogWindow(3);
  add(window, "a b");
  const { cursor } = await window.recent(ALL, 1);
  add(window, "c d");
  expect(await window.after(cursor, ALL)).toMatchObject({
    missed: 0,
    entries: [{ line: "c" }, { line: "d" }],
  });
  add(window, "e f g");
  expect(await window.after(cursor, ALL)).toMatchObject({ missed: 2, restarted: false });
  expect((await new LogWindow().after(cursor, ALL)).restarted).toBe(true);
});

it("counts the lines that pass a filter, in the seconds that it can vouch for", async () => {
  const window = new LogWindow(4);
  const errorsBySecond = async (query: string, sinceMs = 5000) => {
    const { points } = await window.rate(filterOf(query), sinceMs, 8200);
    return Object.fromEntries(points.map(({ atMs, counts }) => [atMs / 1000, counts[3]]));
  };
  add(window, "a b a", { severity: "error" });
  expect(await errorsBySecond("text=a")).toEqual({ 5: 2, 6: 0, 7: 0 });

  add(window, "a b", { severity: "error" }, 7100);
  expect(await errorsBySecond("text=a")).toEqual({ 6: 0, 7: 1 });
  expect(await errorsBySecond("text=a", 7000)).toEqual({ 7: 1 });
  // Severities are counted as the lines arrive.
  expect(await errorsBySecond("severity=error")).toEqual({ 5: 3, 6: 0, 7: 2 });
  expect(await errorsBySecond("severity=debug")).toEqual({ 5: 0, 6: 0, 7: 0 });
  expect((await window.rate(ALL, 0, 1e6)).points).toHaveLength(300);
});

it("leaves out a second whose lines left the window while they were being counted", async () => {
  const window = new LogWindow(3000);
  add(window, "a ".repeat(3000).trim());
  const counting = window.rate(filterOf("text=a"), 5000, 6000);
  await nextTurn();
  await nextTurn();
  add(window, "b ".repeat(2500).trim(), {}, 6100);
  expect((await counting).points).toEqual([]);
});

it("looks at few lines in a turn however many search, and refuses one too many", async () => {
  const window = new LogWindow();
  let looked = 0;
  add(window, "a ".repeat(1000).trim(), {
    get host() {
      looked++;
      return "web";
    },
  });
  const search = () => window.recent(filterOf("host=db"), 10);
  const searches = Promise.all(Array.from({ length: 20 }, search));
  await expect(search()).rejects.toMatchObject({ status: 429 });
  while (looked < 20_000) {
    const before = looked;
    await nextTurn();
    expect(looked - before).toBeLessThanOrEqual(250);
  }
  await searches;
  expect((await search()).entries).toEqual([]);
});

it("holds fewer lines if they are long", async () => {
  const window = new LogWindow();
  const lines = Array.from({ length: 40 }, (_, index) => `é${index}`.padEnd(2 ** 20, "x"));
  add(window, lines.join(" "));
  const kept = linesOf(await window.recent(ALL, 100));
  expect(kept.length).toBeGreaterThan(10);
  expect(kept.join() === lines.slice(-kept.length).join()).toBe(true);
});

it("fetches nothing for a reader that does not read, and then tells it what it missed", async () => {
  const window = new LogWindow(3);
  let [fetches, nowMs] = [0, 0];
  const reader = streamTail(await window.recent(ALL, 10), {
    after: async (cursor) => (fetches++, window.after(cursor, ALL)),
    isStillAllowed: async () => false,
    clock: () => nowMs,
  }).getReader();
  await reader.read();
  add(window, "a b c d e");
  expect(fetches).toBe(0);
  const events = Buffer.from((await reader.read()).value!).toString();
  expect(events).toMatch(/event: missed\ndata: \{"missed":2,.*"line":"c".*"line":"e"/s);

  nowMs += 60_000;
  expect((await reader.read()).done).toBe(true);
});

it("keeps copies of labels apart, however many names they have", () => {
  const labels = new Labels();
  for (let index = 0; index < 100; index++) labels.set(`l${index}`, "x");
  const copy = labels.clone();
  copy.set("mine", "1");
  labels.set("other", "2");
  expect([copy.get("mine"), copy.get("other"), labels.get("mine")]).toEqual([
    "1",
    undefined,
    undefined,
  ]);
});
