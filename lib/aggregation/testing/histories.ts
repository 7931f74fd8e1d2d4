import fc from "fast-check";
import type { Sample } from "@/lib/remote-write/write-request";
import type { Plan } from "@/lib/rules/plan";
import { AGGREGATIONS, type Rule } from "@/lib/rules/rule";

export const METRICS = ["m", "n"];
/** No rule has a shorter delay, so a sample that is this late is still in time. */
export const MAX_LAG_MS = 20_000;

export interface Write {
  labels: Record<string, string>;
  /** How long before its arrival it is stamped; negative from a clock that is ahead. */
  lagMs: number;
  value: Sample["value"];
}

export type Step =
  | { kind: "write"; writes: Write[]; times: number }
  | { kind: "wait"; ms: number }
  | { kind: "plan"; plan: Plan }
  | { kind: "checkpoint" }
  | { kind: "outage"; ms: number; backlog: Write[] };

const folding = fc.record({
  aggregations: fc.subarray([...AGGREGATIONS], { minLength: 1 }),
  aggregation_interval: fc.constantFrom("10s", "30s", "1m"),
  aggregation_delay: fc.constantFrom("20s", "1m"),
  ingest: fc.boolean(),
});
const labelChoice = fc.constantFrom<Partial<Rule>>(
  { drop_labels: ["pod"] },
  { drop_labels: ["team", "pod"] },
  { keep_labels: ["code"] },
);
const treatment = fc.oneof(
  { weight: 5, arbitrary: fc.tuple(folding, labelChoice).map(([a, b]) => ({ ...a, ...b })) },
  { weight: 1, arbitrary: fc.constantFrom({ drop: true }, undefined) },
);
const rules = fc
  .tuple(treatment, treatment)
  .map((treatments) =>
    treatments.flatMap((one, at) => (one ? [{ metric: METRICS[at], ...one }] : [])),
  );

/** Plans are put together from a few rule sets, so that most changes leave some rules alone. */
function plans(ruleSets: Rule[][]): fc.Arbitrary<Plan> {
  const ruleSet = fc.constantFrom(...ruleSets, []);
  const segment = fc.record({
    id: fc.constant("s"),
    name: fc.constant("s"),
    values: fc.constantFrom(["x"], ["x"], ["x", "y"]),
    fallbackToDefault: fc.boolean(),
    rules: ruleSet,
  });
  return fc.tuple(ruleSet, fc.array(segment, { maxLength: 1 })).map(([defaultRules, segments]) => ({
    version: 1,
    segmentLabel: segments.length > 0 ? "team" : null,
    segments,
    defaultRules,
  }));
}

function writes(minLagMs: number, maxLagMs: number): fc.Arbitrary<Write[]> {
  const labels = fc.record(
    {
      __name__: fc.constantFrom(...METRICS),
      pod: fc.constantFrom("a", "b"),
      team: fc.constantFrom("x", "y"),
      code: fc.constant("200"),
    },
    { requiredKeys: ["__name__", "pod"], noNullPrototype: true },
  );
  const value = fc.oneof(
    { weight: 6, arbitrary: fc.nat(50) },
    { weight: 1, arbitrary: fc.constantFrom<Sample["value"]>("stale", "stale", NaN, Infinity) },
  );
  // Whole multiples of five seconds often meet each other and the ends of windows.
  const lagMs = fc.integer({ min: minLagMs / 5000, max: maxLagMs / 5000 }).map((lag) => lag * 5000);
  return fc.array(fc.record({ labels, lagMs, value }), { maxLength: 10 });
}

/** Resets, churn, stale markers, NaN, repeats, reordering, changes of plan and restarts. */
export function histories({ isTroubled }: { isTroubled: boolean }): fc.Arbitrary<Step[]> {
  return fc.array(rules, { minLength: 2, maxLength: 3 }).chain((ruleSets) => {
    const change = fc.record({ kind: fc.constant("plan"), plan: plans(ruleSets) });
    const write = fc.record({
      kind: fc.constant("write"),
      writes: writes(isTroubled ? -15_000 : 0, MAX_LAG_MS),
      times: fc.constantFrom(1, 1, 2),
    });
    const wait = fc.record({
      kind: fc.constant("wait"),
      ms: fc.constantFrom(5000, 5000, 10_000, 10_000, 15_000, 15_000, 45_000, 290_000, 1_100_000),
    });
    const outage = fc.record({
      kind: fc.constant("outage"),
      ms: fc.constant(90_000),
      backlog: writes(0, 90_000),
    });
    const step = fc.oneof(
      { weight: 12, arbitrary: write },
      { weight: 8, arbitrary: wait },
      { weight: 2, arbitrary: change },
      { weight: 2, arbitrary: fc.constant({ kind: "checkpoint" }) },
      { weight: isTroubled ? 1 : 0, arbitrary: outage },
    );
    const steps = fc.array(step, { maxLength: 60, size: "max" });
    return fc.tuple(change, steps).map(([first, rest]) => [first, ...rest] as Step[]);
  });
}
