import pino from "pino";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { createScratchDatabase } from "@/lib/db/testing/scratch-database";
import { DAY_MS } from "@/lib/time/duration";
import { importUsage } from "./import";
import { UsageRecorder } from "./recorder";
import { SIGHTING_LIMIT, trimSightings } from "./sighting-limit";
import { listSources } from "./source-store";
import { listHarmedQueries, readSeenQueriesVersion, readUsages } from "./usage-store";

const START_MS = Date.parse("2026-03-01T00:00:00Z");
let scratch;
let nowMs;

beforeEach(async () => {
  scratch = await createScratchDatabase();
  nowMs = START_MS;
});
afterEach(() => scratch.dispose());

const stored = async () =>
  (await readUsages(scratch.db, nowMs)).map((u) => [u.kind, u.place, u.query, u.count]).sort();

describe("the recorder", () => {
  let recorder;
  beforeEach(() => {
    recorder = new UsageRecorder({
      db: scratch.db,
      clock: () => nowMs,
      logger: pino({ enabled: false }),
    });
  });
  afterEach(() => recorder.stop());

  async function record(...queries) {
    for (const query of queries) recorder.recordQuery(query);
    await recorder.flush();
  }

  it("forgets queries that ran once before those that repeat, by rows and by size", async () => {
    await record("repeated", "repeated");
    for (const query of ["old", "newer", "newest"]) {
      nowMs++;
      recorder.recordHarm(query, { metric: "m", cause: "c", message: "" });
      await record(query);
    }
    const kept = async () => (await stored()).map(([, , query]) => query);

    expect(await trimSightings(scratch.db, { rows: 3, characters: 100 })).toBe(1);
    expect(await kept()).toEqual(["newer", "newest", "repeated"]);
    await trimSightings(scratch.db, { rows: 3, characters: 8 });
    expect(await kept()).toEqual(["repeated"]);
    expect(await listHarmedQueries(scratch.db, 9)).toMatchObject([{ query: "newest" }]);
  });

  it("stores a query with a zero byte", async () => {
    await record('a{b="\0"}');
    expect(await stored()).toEqual([["query", "", 'a{b="\uFFFD"}', 1]]);
  });

  it("trims a flood of distinct queries as it comes", async () => {
    const quarter = "x".repeat(SIGHTING_LIMIT.characters / 4);
    for (const name of "abcd") await record(name + quarter);
    await record();
    expect(await scratch.db.seenQuery.count()).toBe(3);
  });

  it("counts each query across batches, and only a new one changes the version", async () => {
    await record("a", "b", "a");
    const version = await readSeenQueriesVersion(scratch.db);
    await record("a", "b", "b", "b");
    expect(await stored()).toEqual([
      ["query", "", "a", 3],
      ["query", "", "b", 4],
    ]);
    expect(await readSeenQueriesVersion(scratch.db)).toBe(version);
    await record("c");
    expect(await readSeenQueriesVersion(scratch.db)).not.toBe(version);
  });

  it("forgets a query 30 days after it was last seen", async () => {
    await record("old", "kept");
    nowMs += 20 * DAY_MS;
    await record("kept");
    nowMs += 11 * DAY_MS;
    await record();
    expect(await scratch.db.seenQuery.findMany()).toMatchObject([{ query: "kept" }]);
  });

  it("keeps a batch that the database refuses", async () => {
    await scratch.db.$executeRaw`ALTER TABLE "SeenQuery" RENAME TO Away`;
    await record("a");
    await scratch.db.$executeRaw`ALTER TABLE Away RENAME TO "SeenQuery"`;
    await record("a");
    expect(await stored()).toEqual([["query", "", "a", 2]]);
  });

  it("records harm with its cause", async () => {
    const harm = { metric: "m", cause: "missing-aggregation", message: "add max" };
    recorder.recordHarm("max(m)", harm);
    await recorder.flush();
    recorder.recordHarm("max(m)", harm);
    await recorder.flush();
    expect(await listHarmedQueries(scratch.db, 10)).toMatchObject([
      { ...harm, query: "max(m)", count: 2 },
    ]);
  });
});

describe("import", () => {
  const load = (text, encoding = "utf8") =>
    importUsage(scratch.db, "file", Buffer.from(text, encoding), nowMs);
  const RULES = "groups:\n- name: shop\n  rules:\n  - alert: Down\n    expr: up == 0\n";

  it("reads a dashboard's panels, rows, variables and annotations", async () => {
    const dashboard = {
      title: "Shop",
      panels: [
        {
          title: "Row",
          panels: [{ title: "Load", targets: [{ expr: "sum(rate(a[$__rate_interval]))" }] }],
        },
        { title: "Logs", datasource: { type: "loki" }, targets: [{ expr: '{a="b"} |= "x"' }] },
        { title: "Typo", targets: [{ expr: "sum(b" }] },
      ],
      templating: {
        list: [
          { name: "pod", type: "query", query: { query: 'label_values(c{x="1",y="2"}, pod)' } },
          { name: "job", type: "query", query: "label_values(job)" },
          { name: "step", type: "interval", query: "1m,5m" },
        ],
      },
      annotations: { list: [{ name: "Deploys", expr: "changes(d[1m])" }] },
    };
    expect(await load(JSON.stringify(dashboard))).toEqual({
      queries: 4,
      unparsed: [{ place: "Shop › Typo", query: "sum(b", error: expect.stringContaining("1:6") }],
    });
    expect(await stored()).toEqual([
      ["dashboard", "Shop › Load", "sum(rate(a[$__rate_interval]))", 1],
      ["dashboard", "Shop › Typo", "sum(b", 1],
      ["dashboard", "Shop › annotation Deploys", "changes(d[1m])", 1],
      ["dashboard", "Shop › variable pod", 'group by (pod) (c{x="1",y="2"})', 1],
    ]);
  });

  it("reads a rule file saved as UTF-16 with CRLF, in place of the earlier import", async () => {
    await load(RULES.replace("up ==", "down =="));
    await load(`\uFEFF${RULES.replaceAll("\n", "\r\n")}`, "utf16le");
    expect(await stored()).toEqual([["rule", "shop › Down", "up == 0", 1]]);
    expect(await listSources(scratch.db)).toEqual([
      { kind: "import", name: "file", readAtMs: nowMs, queries: 1, unparsed: 0 },
    ]);
  });

  it("reads the last 30 days of a query log that ends in half a line", async () => {
    const entries = [
      { params: { query: "a" }, ts: "2026-02-27T00:00:00Z" },
      { params: { query: "a" }, time: "2026-01-01T00:00:00Z" },
      { params: { query: "old" }, ts: "2026-01-01T00:00:00Z" },
      { params: { query: "b" }, ruleGroup: { name: "shop" } },
    ];
    await load(`${entries.map((entry) => JSON.stringify(entry)).join("\n")}\n{"par`);
    expect(await stored()).toEqual([
      ["query", "", "a", 2],
      ["rule", "shop", "b", 1],
    ]);
  });

  it.each([
    ["", "file: the file is empty"],
    ['{"panels": [}', "file: line 1, column 13"],
    ["groups:\n- a: b\n c", "file: line 3"],
    ["groups:\n- rules:\n  - alert: A", "file: groups.0.rules.0.expr"],
    ['{"name": "x"}', 'found neither "panels" nor "groups"'],
  ])("refuses %j and keeps the earlier import", async (text, message) => {
    await load(RULES);
    await expect(load(text)).rejects.toThrow(message);
    expect(await stored()).toHaveLength(1);
  });
});
