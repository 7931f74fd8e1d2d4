import { expect, it } from "vitest";
import type { TailEntry } from "./entry";
import { readLogFilter } from "./filter";
import { Labels } from "./labels";
import { streamTail } from "./tail-stream";
import { LogWindow } from "./window";

const filterOf = (query: string) => readLogFilter(new URLSearchParams(query));
const ALL = filterOf("");
const linesOf = ({ entries }: { entries: TailEntry[] }) => entries.map(({ line }) => line);

function add(window: LogWindow, lines: string, extra: Partial<TailEntry> = {}) {
  const describe = (line: string, sequence: number) => ({
    sequence,
    line,
    timestamp: "",
    labels: {},
    peer: "",
    source: "",
    ...extra,
  });
  for (const line of lines.split(" ")) window.add(line, 3, { atMs: 5500, describe });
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
  expect(window.after(cursor, ALL)).toMatchObject({
    missed: 0,
    entries: [{ line: "c" }, { line: "d" }],
  });
  add(window, "e f g");
  expect(window.after(cursor, ALL)).toMatchObject({ missed: 2, restarted: false });
  expect(new LogWindow().after(cursor, ALL).restarted).toBe(true);
  expect(window.rate(6000).at(-1)).toEqual({ atMs: 5000, counts: [0, 0, 0, 7, 0, 0, 0, 0, 0] });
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
