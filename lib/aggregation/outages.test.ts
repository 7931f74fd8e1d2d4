import { expect, test } from "vitest";
import type { Rule } from "@/lib/rules/rule";
import { msAt, Scenario } from "./testing/scenario";

const RULE: Rule = { metric: "m", drop_labels: ["pod"], aggregations: ["sum", "sum:counter"] };

/** A sample every 30 seconds, whose value is its time. */
function scrapes(fromSeconds: number, toSeconds: number, lag = (_seconds: number) => 0): string {
  const times = Array.from(
    { length: (toSeconds - fromSeconds) / 30 + 1 },
    (_, index) => fromSeconds + index * 30,
  );
  return times.map((seconds) => `${seconds}@${seconds}+${lag(seconds)}`).join(" ");
}

test("windows wait for the samples that senders retry after our outage", () => {
  const run = new Scenario([RULE]).send('m{pod="a"}', scrapes(0, 420)).outage(70, 400).runTo(481);
  expect(run.stored("m", "sum")).toBe("0@0 60@60 120@120 180@180 240@240 300@300 360@360 420@420");
  expect(run.complaints()).toEqual([]);
  expect(run.simulation.progress().gaps).toEqual([]);
});

test("the wait goes on while a sender is still catching up, but not for ever", () => {
  const run = new Scenario([RULE]).send('m{pod="a"}', "0@0").outage(10, 200);
  for (let second = 1; second < 120; second++) {
    run.send('m{pod="a"}', `${second}@${second}+${200 + second * 3}`);
  }
  const refused = run.runTo(700).outcomes.map((outcome) => outcome.refused);
  // The one that arrives five minutes after the outage is the first to be refused.
  expect(refused.indexOf(1)).toBe(75);
});

test("windows that a sender never fills are left out, and the counter makes up for them", () => {
  const run = new Scenario([RULE])
    .send('m{pod="retries"}', scrapes(0, 300))
    .send('m{pod="gives-up"}', `${scrapes(0, 60)} ${scrapes(210, 300)}`)
    .outage(70, 200)
    .runTo(361);
  expect(run.stored("m", "sum")).toBe("0@0 120@60 stale@120 480@240 600@300");
  expect(run.stored("m", "sum:counter")).toBe("0@0 120@60 stale@120 480@240 600@300");
  expect(run.simulation.progress().gaps).toEqual([
    { metric: "m", fromMs: msAt(120), toMs: msAt(180) },
  ]);
});

test("an input that ended during the outage costs only the windows of the outage", () => {
  const run = new Scenario([RULE])
    .send('m{pod="lives"}', scrapes(0, 240))
    .send('m{pod="ends"}', scrapes(0, 60))
    .outage(70, 130)
    .runTo(301);
  expect(run.stored("m", "sum")).toBe("0@0 120@60 stale@120 240@180 300@240");
});

test("after a day away, what had ended is published and the rest is one gap", () => {
  const day = 24 * 3600;
  const run = new Scenario([{ ...RULE, aggregation_interval: "1s" }])
    .send('m{pod="a"}', `1@1 2@2 3@3 7@${day + 10}`)
    .outage(3.5, day)
    .runTo(day + 71);
  expect(run.stored("m", "sum")).toBe(`1@1 2@2 3@3 stale@4 7@${day + 10}`);
  expect(run.simulation.progress().gaps).toEqual([
    { metric: "m", fromMs: msAt(4), toMs: msAt(day) },
  ]);
});

test("an aggregator that starts empty leaves out the window that it saw only part of", () => {
  const run = new Scenario([RULE]).send('m{pod="a"}', "1@-605+10 2@-570").runTo(-479);
  expect(run.stored("m", "sum")).toBe("2@-540");
});
