import { describe, expect, test } from "vitest";
import type { PlanSegment } from "@/lib/rules/plan";
import { AGGREGATIONS, type Rule } from "@/lib/rules/rule";
import { planOf, Scenario } from "./testing/scenario";

const SUM: Rule = { metric: "m", drop_labels: ["pod"], aggregations: ["sum"] };
const A = 'm{pod="a"}';

const labelsIn = (run: Scenario) => [...run.store.series.values()].map(({ labels }) => labels);

describe("a rule", () => {
  test("gives all five aggregations, and no raw series", () => {
    const run = new Scenario([{ ...SUM, aggregations: [...AGGREGATIONS] }])
      .send(A, "1@-10 3@30")
      .send('m{pod="b"}', "-2@30")
      .runTo(121);
    const last = AGGREGATIONS.map((name) => run.stored("m", name).split(" ").at(-1));
    expect(last).toEqual(["1@60", "2@60", "-2@60", "3@60", "2@60"]);
    expect(run.stored(A)).toBe("");
  });

  test("takes NaN as the minimum or maximum only if there is nothing else", () => {
    const run = new Scenario([{ ...SUM, aggregations: ["min", "max", "sum"] }])
      .send(A, "NaN@30")
      .send('m{pod="b"}', "2@30 stale@90")
      .runTo(181);
    expect(run.stored("m", "min")).toBe("2@60 NaN@120");
    expect(run.stored("m", "max")).toBe("2@60 NaN@120");
    expect(run.stored("m", "sum")).toBe("NaN@60 NaN@120");
  });

  test("marks its outputs, with the labels in the order that stores demand", () => {
    const series = 'm{Zone="z",code="200",node="n",pod="a"}';
    const dropping = new Scenario([{ ...SUM, drop_labels: ["pod", "absent", "node"] }]);
    expect(Object.entries(labelsIn(dropping.send(series, "1@30").runTo(121))[0])).toEqual([
      ["Zone", "z"],
      ["__aggregation__", "sum"],
      ["__dropped_labels__", "absent,node,pod"],
      ["__name__", "m"],
      ["code", "200"],
    ]);

    const keeping = new Scenario([{ metric: "m", keep_labels: ["code"], aggregations: ["sum"] }]);
    expect(labelsIn(keeping.send(series, "1@30").runTo(121))).toEqual([
      { __name__: "m", __aggregation__: "sum", __dropped_labels__: "Zone,node,pod", code: "200" },
    ]);
  });

  test("matches exactly before it matches by the first prefix or suffix", () => {
    const run = new Scenario([
      { ...SUM, metric: "_total", match_type: "suffix", aggregations: ["max"] },
      { metric: "go_", match_type: "prefix", drop: true },
      { ...SUM, metric: "go_threads" },
    ]);
    for (const name of ["go_gc_total", "go_info", "go_threads", "up"]) run.send(name, "1@30");
    const stored = labelsIn(run.runTo(121)).map((one) => [one.__name__, one.__aggregation__]);
    expect(stored).toEqual([
      ["up", undefined],
      ["go_gc_total", "max"],
      ["go_threads", "sum"],
    ]);
    expect(run.discarded()).toEqual({ "dropped-by-rule": 1 });
  });

  test("follows its own interval and delay", () => {
    const rule = { ...SUM, aggregation_interval: "10s", aggregation_delay: "2s" };
    const run = new Scenario([rule]).send(A, "1@5 2@10+2 3@15+3");
    expect(run.runTo(22).stored("m", "sum")).toBe("2@10");
    expect(run.runTo(23).stored("m", "sum")).toBe("2@10 2@20");
    expect(run.discarded()).toEqual({ "forwarded-samples-too-old": 1 });
  });

  test("with ingest keeps the raw series too, late samples and all", () => {
    const run = new Scenario([{ ...SUM, ingest: true }]).send(A, "1@30 2@40+70").runTo(121);
    expect([run.stored(A), run.stored("m", "sum")]).toEqual(["1@30 2@40", "1@60"]);
  });

  test("takes a stale marker however late it is", () => {
    const run = new Scenario([SUM]).send(A, "1@30 stale@90+70").runTo(181);
    expect(run.stored("m", "sum")).toBe("1@60 stale@120");
    expect(run.complaints()).toEqual([]);
  });
});

describe("segments", () => {
  const segment = (id: string, more: Partial<PlanSegment>): PlanSegment => ({
    id,
    name: id,
    values: [id],
    fallbackToDefault: false,
    rules: [],
    ...more,
  });
  const everything: Rule = { ...SUM, drop_labels: ["pod", "team"] };
  const segmented = (...segments: PlanSegment[]) =>
    planOf([everything], { segmentLabel: "team", segments });

  test("have their own rules, fall back only if asked to, and never share a group", () => {
    const run = new Scenario(
      segmented(
        segment("own", { rules: [{ ...SUM, aggregations: ["max"] }] }),
        segment("heir", { fallbackToDefault: true }),
        segment("bare", {}),
      ),
    );
    ["own", "heir", "bare", "other", ""].forEach((team, index) => {
      run.send(`m{pod="a",team="${team}"}`, `${10 ** index}@30`);
    });
    run.runTo(121);
    expect(run.stored('m{team="own"}', "max")).toBe("1@60");
    expect(run.stored('m{__segment__="heir"}', "sum")).toBe("10@60");
    expect(run.stored('m{team="bare"}')).toBe("100@30");
    expect(run.stored('m{__segment__=""}', "sum")).toBe("11000@60");
    expect(run.simulation.aggregator.census().segments).toEqual([
      { segmentId: "default", received: 2, stored: 1 },
      { segmentId: "own", received: 1, stored: 1 },
      { segmentId: "heir", received: 1, stored: 1 },
      { segmentId: "bare", received: 1, stored: 1 },
    ]);
  });

  test("take their series out of the default's groups from the moment they are made", () => {
    const run = new Scenario([everything])
      .send('m{pod="a",team="x"}', "1@30 1@90")
      .send('m{pod="a",team="y"}', "2@30 2@90")
      .changeAt(70, segmented(segment("x", { fallbackToDefault: true })))
      .runTo(181);
    expect(run.stored('m{__segment__=""}', "sum")).toBe("3@60 stale@70 2@120");
    expect(run.stored('m{__segment__="x"}', "sum")).toBe("1@120");
  });
});

describe("a change of rule", () => {
  test("ends the raw series, and has a whole first window", () => {
    const run = new Scenario([])
      .send(A, "1@10 2@50")
      .send('m{pod="slow"}', "10@-100")
      .changeAt(30, [SUM])
      .runTo(121);
    expect([run.stored(A), run.stored("m", "sum")]).toEqual(["1@10 stale@30", "12@60"]);
  });

  test("lets the old windows wait for their late samples, and then ends the outputs", () => {
    const run = new Scenario([SUM])
      .send(A, "1@30 2@59+20 3@100")
      .send('m{pod="new"}', "10@58+20")
      .changeAt(70, [])
      .runTo(300);
    expect(run.stored("m", "sum")).toBe("12@60 stale@70");
    expect(run.stored(A)).toBe("1@30 2@59 3@100");
  });

  test("keeps a series in order when the new rule has the shorter delay", () => {
    const run = new Scenario([{ ...SUM, aggregation_delay: "10m" }])
      .send(A, "1@30 2@75")
      .changeAt(70, [{ ...SUM, aggregation_interval: "10s", aggregation_delay: "1s" }])
      .runTo(82);
    expect(run.stored("m", "sum")).toBe("1@60 stale@70 2@80");
  });

  test("from a trial to the real thing leaves the outputs unbroken", () => {
    const counter: Rule = { ...SUM, aggregations: ["sum:counter"] };
    const run = new Scenario([{ ...counter, ingest: true }])
      .send(A, "0@30 5@90 9@150")
      .changeAt(100, [counter])
      .runTo(241);
    expect(run.stored("m", "sum:counter")).toBe("0@60 5@120 9@180");
    expect(run.stored(A)).toBe("0@30 5@90 stale@100");
  });

  test("that is undone at once brings the raw series back", () => {
    const run = new Scenario([]).send(A, "1@10").changeAt(20, [SUM]).changeAt(25, []).runTo(200);
    expect([run.stored(A), run.stored("m", "sum")]).toEqual(["1@10 stale@20 1@20.002", ""]);
  });
});
