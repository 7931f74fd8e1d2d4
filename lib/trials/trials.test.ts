import { describe, expect, it } from "vitest";
import { printQuery } from "@/lib/promql/print";
import { EMPTY_PLAN } from "@/lib/rules/plan";
import { compareAnswers } from "./compare-answers";
import { toRunnable } from "./runnable-query";
import { discardingSwap, listTrials, promotingSwap, TRIAL_MANAGER } from "./trial";

const RULE = { metric: "m", drop_labels: ["pod"], aggregations: ["sum"] };
const TRIED = { ...RULE, ingest: true, managed_by: TRIAL_MANAGER };

/** Each rule set takes effect a second after the one before it. */
function trialsAfter(...ruleSets) {
  const history = ruleSets.map((defaultRules, position) => ({
    plan: { ...EMPTY_PLAN, defaultRules },
    effectiveAtMs: (position + 1) * 1000,
  }));
  return listTrials(history.at(-1).plan, history);
}

describe("a trial", () => {
  it("starts with its rule, and outlasts changes to others", () => {
    const other = { metric: "other", drop: true };
    expect(trialsAfter([TRIED], [TRIED, other])).toMatchObject([
      { metric: "m", startedAtMs: 1000 },
    ]);
  });

  it("starts again when its rule changes, and still goes back to the rule before it", () => {
    const former = { ...RULE, drop_labels: ["node"], managed_by: "terraform" };
    const [trial] = trialsAfter([former], [{ ...TRIED, aggregations: ["max"] }], [TRIED]);
    expect(trial.startedAtMs).toBe(3000);
    expect(discardingSwap(trial).to).toEqual(former);
    expect(promotingSwap(trial).to).toEqual({ ...RULE, managed_by: "terraform" });
  });

  it("is not just any rule that stores the raw series", () => {
    expect(trialsAfter([{ ...RULE, ingest: true }])).toEqual([]);
  });
});

describe("comparing answers", () => {
  const line = (name, ...values) => ({ name, points: values.map((value, at) => [at, value]) });

  it.each([
    ["rounding is no difference", [0.1 + 0.2], [0.3], 0],
    ["a gap counts against the highest value", [1, 100], [2, 100], 0.01],
    ["NaN equals NaN", [null, 0], [null, 0], 0],
    ["NaN differs from a number", [null], [1], 1],
  ])("%s", (_name, raw, aggregated, deviation) => {
    expect(compareAnswers([line("a", ...raw)], [line("a", ...aggregated)])).toMatchObject([
      { deviation },
    ]);
  });

  it("puts a series that one form lacks first", () => {
    expect(compareAnswers([line("a", 1), line("b", 1)], [line("a", 1)])).toMatchObject([
      { name: "b", deviation: 1 },
      { name: "a", deviation: 0 },
    ]);
  });
});

it.each([
  ['sum(rate(m{job=~"$job", code="500"}[$__rate_interval]))', 'sum(rate(m{code="500"}[1m]))'],
  ["sum by ($label) (m)", undefined],
  ["sum(m", undefined],
])("runs the panel %s as %s", (query, runnable) => {
  const tree = toRunnable({ kind: "dashboard", query }, 15_000);
  expect(tree && printQuery(tree)).toBe(runnable);
});
