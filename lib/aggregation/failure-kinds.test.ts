// The known ways in which stream aggregation goes wrong. Windows are a minute long, and close a
// minute after their end.
import { expect, test } from "vitest";
import type { Rule } from "@/lib/rules/rule";
import { msAt, Scenario } from "./testing/scenario";

const COUNTER: Rule = { metric: "m", drop_labels: ["pod"], aggregations: ["sum:counter"] };
const GAUGE: Rule = { metric: "m", drop_labels: ["pod"], aggregations: ["sum", "count"] };
const A = 'm{pod="a"}';
const B = 'm{pod="b"}';

test("1. summing counters does not hide a reset", () => {
  const run = new Scenario([COUNTER])
    .send(A, "100@30 110@90 5@150")
    .send(B, "200@30 210@90 220@150")
    .runTo(241);
  expect(run.stored("m", "sum:counter")).toBe("0@60 20@120 35@180");
});

test("2. a restart without saved state causes no spike, and output starts at once", () => {
  const run = new Scenario([COUNTER]).send(A, "1000000@-590 1000010@-530").runTo(-419);
  expect(run.stored("m", "sum:counter")).toBe("0@-540 10@-480");
});

test("3. the first sample of a short-lived counter is its baseline, as for increase()", () => {
  const run = new Scenario([COUNTER]).send(A, "7@10 9@25 stale@40").runTo(181);
  expect(run.stored("m", "sum:counter")).toBe("0@0 2@60 stale@120");
});

test("4. a series that returns adds its increase if it is remembered, and else nothing", () => {
  const returnAt = (seconds: number) =>
    new Scenario([COUNTER])
      .send(A, `5000@30 5010@${seconds}`)
      .runTo(seconds + 91)
      .stored("m", "sum:counter");
  expect(returnAt(630)).toMatch(/ stale@360 0@600 10@660$/);
  expect(returnAt(1830)).toMatch(/ stale@360 0@1860$/);
});

test("5. whoever takes over from saved state goes on from the exact total", () => {
  const run = new Scenario([COUNTER])
    .send(A, "0@30 900@90 903@150 910@210")
    .outage(182, 200)
    .runTo(301);
  expect(run.stored("m", "sum:counter")).toBe("0@60 900@120 903@180 910@240");
});

test("6. inputs from different senders and requests meet in one output", () => {
  const run = new Scenario([GAUGE]).send(A, "10@20+1").send(B, "30@40+9").runTo(121);
  expect(run.stored("m", "sum")).toBe("40@60");
});

test("7. the replicas of an HA pair count once", () => {
  const run = new Scenario([GAUGE])
    .send('m{cluster="c",__replica__="one",pod="a"}', "5@30 5@45")
    .send('m{cluster="c",__replica__="two",pod="a"}', "5@31 5@46")
    .runTo(121);
  expect([run.stored("m", "sum"), run.stored("m", "count")]).toEqual(["5@60", "1@60"]);
  expect(run.discarded()).toEqual({ "ha-standby": 2 });
});

test("8. the buckets of one scrape land in one window, whenever they arrive", () => {
  const run = new Scenario([COUNTER])
    .send('m{pod="a",le="1"}', "0@-1 10@59+0.9")
    .send('m{pod="a",le="+Inf"}', "0@-1 10@59+1.1")
    .runTo(121);
  expect(run.stored('m{le="1"}', "sum:counter")).toBe("0@0 10@60");
  expect(run.stored('m{le="+Inf"}', "sum:counter")).toBe("0@0 10@60");
});

test("9. a late sample counts within the delay, and past it is refused and rewrites nothing", () => {
  const run = new Scenario([GAUGE])
    .send(A, "1@59+2")
    .send(B, "1@59+40")
    .send('m{pod="c"}', "1@59+70")
    .runTo(150);
  expect(run.stored("m", "sum")).toBe("2@60");
  expect(run.complaints()).toEqual([
    expect.stringMatching(
      /^forwarded-samples-too-old .*m\{pod="c"\} is 1m10s old.*aggregation_delay/,
    ),
  ]);
});

test("10. an old sample does not look like a reset", () => {
  const run = new Scenario([COUNTER]).send(A, "100@10 120@40 110@25+20 130@70").runTo(181);
  expect(run.stored("m", "sum:counter")).toBe("0@0 20@60 30@120");
  expect(run.discarded()).toEqual({ "replayed-or-out-of-order": 1 });
});

test("11. a gauge counts once for each input, however often it is scraped", () => {
  const run = new Scenario([GAUGE]).send(A, "5@10 5@25 5@40 5@55").send(B, "3@30").runTo(121);
  expect([run.stored("m", "sum"), run.stored("m", "count")]).toEqual(["8@60", "2@60"]);
});

test("12. an input slower than the interval keeps counting until the lookback ends", () => {
  const counter = new Scenario([COUNTER]).send(A, "10@0 40@180").runTo(241);
  expect(counter.stored("m", "sum:counter")).toBe("0@0 0@60 0@120 30@180");

  const gauge = new Scenario([GAUGE]).send(A, "4@30").runTo(500);
  expect(gauge.stored("m", "sum")).toBe("4@60 4@120 4@180 4@240 4@300 stale@360");
});

test("13. a stale marker ends its input, loses to a value, and is passed on by the last", () => {
  const run = new Scenario([GAUGE])
    .send(A, "5@30 stale@70")
    .send(B, "stale@70 5@70+1 stale@70+2 stale@130")
    .runTo(301);
  expect(run.stored("m", "sum")).toBe("5@60 5@120 stale@180");
});

test("14. an empty window has no sample, and a NaN does not poison a total", () => {
  const run = new Scenario([COUNTER]).send(A, "10@30 NaN@90 12@150 stale@190").runTo(900);
  expect(run.stored("m", "sum:counter")).toBe("0@60 0@120 2@180 stale@240");
});

test("15. adding a rule leaves the half-filled window of another as it was", () => {
  const feed = (run: Scenario) => run.send(A, "0@-10 5@10 7@50 9@70").send("y", "1@20").runTo(181);
  const added: Rule = { ...GAUGE, metric: "y" };
  const reloaded = feed(new Scenario([COUNTER]).changeAt(30, [added, COUNTER]));
  expect(reloaded.stored("m", "sum:counter")).toBe("0@0 7@60 9@120");
  expect(feed(new Scenario([COUNTER])).stored("m", "sum:counter")).toBe("0@0 7@60 9@120");
  expect(reloaded.stored("y", "sum")).toBe("1@60 1@120");
});

test("16. timers that fire early, late or twice never give two windows one timestamp", () => {
  const run = new Scenario([{ ...GAUGE, aggregation_delay: "1s" }]).send(A, "1@30").runTo(60);
  for (const seconds of [60.999, 61, 61.001, 61.001, 121.7, 121.7]) {
    run.simulation.aggregator.tick(msAt(seconds));
  }
  expect(run.runTo(60).stored("m", "sum")).toBe("1@60 1@120");
});
