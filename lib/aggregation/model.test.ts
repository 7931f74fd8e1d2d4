import fc from "fast-check";
import { expect, test } from "vitest";
import { PlanIndex } from "@/lib/rules/plan";
import { intervalMsOf } from "@/lib/rules/rule";
import { MINUTE_MS } from "@/lib/time/duration";
import { histories, MAX_LAG_MS, METRICS, type Step, type Write } from "./testing/histories";
import { keyOf, ModelStore, valueAt } from "./testing/model-store";
import { covers, NaiveModel, type Era } from "./testing/naive-model";
import { EPOCH_MS } from "./testing/scenario";
import { Simulation } from "./testing/simulation";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 100) };

function play(steps: Step[]) {
  const simulation = new Simulation({ startMs: EPOCH_MS, tickMs: 5000 });
  const model = new NaiveModel(METRICS);
  const changesAtMs: number[] = [];

  function send(writes: Write[]) {
    const series = writes.map(({ labels, lagMs, value }) => ({
      labels,
      samples: [{ timestampMs: simulation.nowMs - lagMs, value }],
    }));
    expect(simulation.write(series).complaint()).toBeUndefined();
    for (const { labels, samples } of series) model.write(labels, samples[0]);
  }

  for (const step of steps) {
    if (step.kind === "write") {
      for (let time = 0; time < step.times; time++) send(step.writes);
    } else if (step.kind === "wait") {
      simulation.advanceTo(simulation.nowMs + step.ms);
    } else if (step.kind === "plan") {
      if (changesAtMs.includes(simulation.nowMs)) simulation.advanceTo(simulation.nowMs + 5000);
      simulation.applyPlan(step.plan);
      model.follow(step.plan, simulation.nowMs);
      changesAtMs.push(simulation.nowMs);
    } else if (step.kind === "checkpoint") {
      simulation.reload();
    } else {
      simulation.restartAt(simulation.nowMs + step.ms);
      send(step.backlog);
    }
  }
  const lastWriteMs = simulation.nowMs;
  simulation.advanceTo(lastWriteMs + 8 * MINUTE_MS);
  const batches = simulation.takeBatches();
  const store = new ModelStore();
  for (const batch of batches) store.add(batch);
  return { simulation, model, store, batches, lastWriteMs };
}

/** Reads the store at each window's end. Gives the number of values that it found as expected. */
function checkEra(run: ReturnType<typeof play>, era: Era): number {
  const { model, store, simulation, lastWriteMs } = run;
  const untilMs = lastWriteMs + 6 * MINUTE_MS;
  const intervalMs = intervalMsOf(era.rule);
  const outputs = [...store.series].filter(
    ([, { labels }]) => labels.__aggregation__ && covers(era, labels),
  );
  // A counter starts from 0 again once its group has been forgotten.
  const counters = new Map<string, { offset: number; total: number; atMs: number }>();
  let checked = 0;

  const firstEndMs = (Math.floor(era.fromMs / intervalMs) + 1) * intervalMs;
  for (let endMs = firstEndMs; endMs <= Math.min(era.toMs, untilMs); endMs += intervalMs) {
    const found = new Map(outputs.map(([key, { samples }]) => [key, valueAt(samples, endMs)]));
    const isLeftOut = simulation
      .progress()
      .gaps.some((gap) => gap.metric === era.metric && gap.fromMs <= endMs && endMs <= gap.toMs);
    const expected = model.outputsAt(era, endMs);

    for (const key of new Set([...found.keys(), ...expected.keys()])) {
      const actual = found.get(key);
      let value = expected.get(key)?.value;
      const total = expected.get(key)?.total;
      if (isLeftOut && actual === undefined) continue;
      if (total !== undefined && actual !== undefined) {
        const counter = counters.get(key) ?? { offset: 0, total: 0, atMs: endMs };
        // A group that starts with an increase gets a point before it, of the total so far.
        value = total;
        if (endMs - counter.atMs >= 8 * MINUTE_MS && actual !== value - counter.offset) {
          counter.offset = counter.total;
        }
        counters.set(key, { offset: counter.offset, total: value, atMs: endMs });
        value -= counter.offset;
      }
      if (!Object.is(actual, value)) {
        expect.fail(`${key} at second ${(endMs - EPOCH_MS) / 1000} is ${actual}, not ${value}`);
      }
      if (value !== undefined) checked++;
    }
  }
  return checked;
}

test.each([
  { name: "rules change and it restarts from checkpoints", isTroubled: false },
  { name: "it has outages, and senders' clocks are ahead", isTroubled: true },
])(
  "every window equals a naive model's while $name",
  ({ isTroubled }) => {
    let checked = 0;
    const property = fc.property(histories({ isTroubled }), (steps) => {
      const run = play(steps);
      if (!isTroubled) expect(run.simulation.progress().gaps).toEqual([]);
      for (const era of run.model.eras) checked += checkEra(run, era);
    });
    fc.assert(property, RUNS);
    expect(checked).toBeGreaterThan(100 * RUNS.numRuns);
  },
  1_000_000,
);

test("a raw series is in the store exactly if the last plan stores it", () => {
  const property = fc.property(histories({ isTroubled: false }), (history) => {
    const settle: Step = { kind: "wait", ms: MAX_LAG_MS + 5000 };
    // The store would reject a sample that is still on its way from before our own stale marker.
    const steps = history.flatMap((step) => (step.kind === "plan" ? [step, settle] : [step]));
    const { model } = play(steps);
    const writes = [...model.inputs.values()].map(({ labels }) => ({
      labels,
      lagMs: 0,
      value: 77,
    }));
    const { store, simulation, lastWriteMs } = play([
      ...steps,
      settle,
      { kind: "write", writes, times: 1 },
    ]);

    const planIndex = new PlanIndex(simulation.aggregator.plan);
    for (const { labels } of writes) {
      const { storesRaw } = planIndex.treatmentOf(
        labels.__name__,
        planIndex.segmentOf(labels.team),
      );
      const { samples = [] } = store.series.get(keyOf(labels)) ?? {};
      expect(valueAt(samples, lastWriteMs)).toBe(storesRaw ? 77 : undefined);
    }
  });
  fc.assert(property, RUNS);
}, 1_000_000);

test("the same log gives the same batches, with or without checkpoints in between", () => {
  const property = fc.property(histories({ isTroubled: true }), (steps) => {
    const unbroken = steps.filter(({ kind }) => kind !== "checkpoint");
    const asText = (history: Step[]) =>
      play(history).batches.map(({ id, afterId, body }) =>
        [id, afterId, Buffer.from(body).toString("hex")].join(),
      );
    expect(asText(steps)).toEqual(asText(unbroken));
  });
  fc.assert(property, RUNS);
}, 1_000_000);
