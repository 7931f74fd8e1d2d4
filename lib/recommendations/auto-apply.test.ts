import { expect, it } from "vitest";
import { DAY_MS } from "@/lib/time/duration";
import { chooseVerdicts, findHolds } from "./auto-apply";

const verdict = (metric, action, growth, currentRule) => ({
  metric,
  action,
  currentRule,
  series: { storedNow: 1000, storedAfter: 1000 + growth },
});
const VERDICTS = [
  verdict("large", "remove", 80),
  verdict("small", "update", 30),
  verdict("saving", "add", -100),
  verdict("kept", "keep", 0),
  verdict("terraformed", "update", -500, { managed_by: "terraform" }),
  verdict("trial", "remove", -10, { ingest: true }),
];

it.each([
  ["unbounded", ["saving", "small", "large"]],
  ["no-increase", ["saving", "small"]],
])("under %s it leaves others' rules alone and applies %j", (policy, metrics) => {
  const { chosen, passedOver } = chooseVerdicts(VERDICTS, { enabled: true, gate: { policy } });
  expect(chosen.map(({ metric }) => metric)).toEqual(metrics);
  expect(passedOver).toHaveLength(5 - metrics.length);
});

it.each([
  ["before any run", { run: undefined }, "No usage is known yet"],
  ["without usage", { run: { usageSinceMs: undefined } }, "No usage is known yet"],
  ["in the first week", { nowMs: 7 * DAY_MS - 1 }, "less than 7d; that holds until 1970-01-08"],
  [
    "while a source fails",
    { sources: [{ name: "Grafana rules", error: "403" }] },
    '"Grafana rules" is failing: 403',
  ],
])("holds off %s", (_name, change, reason) => {
  const ready = {
    run: { usageSinceMs: 0 },
    sources: [{ name: "a" }],
    watchMs: 7 * DAY_MS,
    nowMs: 7 * DAY_MS,
  };
  expect(findHolds(ready)).toEqual([]);
  expect(findHolds({ ...ready, ...change })).toEqual([expect.stringContaining(reason)]);
});
