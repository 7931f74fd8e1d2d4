import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { DEFAULT_TUNING, engineSettingsOf } from "@/lib/aggregation/options";
import { ModelStore } from "@/lib/aggregation/testing/model-store";
import { assignPartitions } from "@/lib/kafka/assignment";
import { encodeLabel } from "@/lib/remote-write/label";
import { decodeWrite, encodeWrite } from "@/lib/remote-write/write-request";
import { EMPTY_PLAN } from "@/lib/rules/plan";
import { Feeder } from "./feeder";
import { hashOfMetricName } from "./metric-hash";
import { PartitionEngine } from "./partition-engine";
import { decodeEntry } from "./records";
import { Splitter } from "./splitter";

const SETTINGS = engineSettingsOf(DEFAULT_TUNING);
const RULE = {
  metric: "m",
  drop_labels: ["pod"],
  aggregations: ["sum"],
  aggregation_interval: "1s",
  aggregation_delay: "1s",
};

const seriesOf = (labels, timestampMs, value = 1) => ({
  labels,
  samples: [{ timestampMs, value }],
});
const write = (...series) => ({ kind: "write", body: encodeWrite({ series }) });
const plan = (version, effectiveAtMs, ...defaultRules) => {
  return { kind: "plan", plan: { ...EMPTY_PLAN, version, defaultRules }, effectiveAtMs };
};
const TICK = { kind: "tick" };

/** Applies entries with their times, and makes the engine anew from a checkpoint after some. */
function replay(log, restartsAfter = []) {
  const batches = [];
  const emit = (batch) => batches.push({ ...batch, body: Buffer.from(batch.body) });
  let engine = new PartitionEngine(emit);
  log.forEach(([atMs, entry], position) => {
    engine.apply(entry, atMs);
    while (engine.hasMoreDue) engine.closeMore();
    if (restartsAfter.includes(position)) {
      engine = new PartitionEngine(emit, structuredClone(engine.save()));
    }
  });
  const store = new ModelStore();
  for (const batch of batches) store.add(batch);
  return { engine, batches, stored: [...store.series.values()] };
}

describe("a partition", () => {
  it("gives the same batches whoever reads it, from whichever checkpoint", () => {
    const steps = fc.array(fc.tuple(fc.integer({ min: -50, max: 3500 }), fc.nat(9)), {
      minLength: 30,
      maxLength: 80,
    });
    const property = fc.property(steps, fc.array(fc.nat(80)), (drawn, restarts) => {
      let nowMs = 1e6;
      const log = drawn.map(([elapsedMs, choice], position) => {
        nowMs += choice < 3 ? elapsedMs : elapsedMs / 10;
        const atMs = Math.round(nowMs);
        if (choice === 9) {
          return [
            atMs,
            plan(position + 1, atMs + elapsedMs - 500, ...(position % 3 ? [RULE] : [])),
          ];
        }
        return [
          atMs,
          choice < 5 ? TICK : write(seriesOf({ __name__: "m", pod: `${choice}` }, atMs, position)),
        ];
      });
      log.unshift([1e6, plan(0, 0, RULE)]);
      expect(replay(log, restarts).batches).toEqual(replay(log).batches);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it("follows a plan at the announced time, and once however many nodes announce it", () => {
    const { engine } = replay([
      [1000, plan(0, 0)],
      [1000, TICK],
      [1100, plan(1, 1500, RULE)],
      [1200, plan(1, 1500, RULE)],
      [1300, plan(0, 0)],
      [2000, TICK],
    ]);
    expect(engine.aggregator.receipts).toEqual([
      { version: 0, effectiveAtMs: 1000 },
      { version: 1, effectiveAtMs: 1500 },
    ]);
    expect(engine.aggregator.gaps).toEqual([]);
  });

  it("follows a new plan of a restored database, though its version is an old one", () => {
    const { engine } = replay([
      [1000, plan(7, 500, RULE)],
      [1000, TICK],
      [1100, plan(3, 100)],
      [1200, plan(4, 1500)],
      [1300, plan(4, 1500)],
      [2000, TICK],
      [2100, plan(4, 1500)],
      [2500, TICK],
    ]);
    expect(engine.aggregator.receipts.map(({ version }) => version)).toEqual([7, 4]);
  });

  it("has queries warn of the time by which a plan came late", () => {
    const { engine } = replay([
      [1000, plan(0, 0)],
      [1000, TICK],
      [3000, TICK],
      [3100, plan(1, 1500, RULE)],
      [3500, TICK],
    ]);
    expect(engine.aggregator.gaps).toEqual([{ fromMs: 1500, toMs: 3000 }]);
  });

  it.each([
    [true, [1000]],
    [false, [1000, 41_000]],
  ])("keeps an HA replica that it seldom hears from if others do (%s)", (isHeard, times) => {
    const from = (__replica__, atMs) => [
      atMs,
      write(seriesOf({ __name__: "m", cluster: "c", __replica__ }, atMs)),
    ];
    const quiet = Array.from({ length: 40 }, (_, second) => 1000 + second * 1000).flatMap(
      (atMs) => [
        [atMs, TICK],
        ...(isHeard ? [[atMs, { kind: "heard", replicas: [["c", "a"]] }]] : []),
      ],
    );
    const { stored } = replay([[0, plan(0, 0)], from("a", 1000), ...quiet, from("b", 41_000)]);
    expect(stored[0].samples.map(({ timestampMs }) => timestampMs)).toEqual(times);
  });
});

it.each([
  ["a newer format", [2, 1]],
  ["an unknown kind", [1, 99]],
  ["a plan that is not one", [1, 2]],
])("a record with %s is refused in words", (_name, key) => {
  const record = { key: Buffer.from(key), value: Buffer.from("other") };
  expect(() => decodeEntry(record)).toThrow("from another program");
});

describe("splitting writes", () => {
  it("keeps every series, in order, and each metric in one partition", () => {
    const names = fc.constantFrom("a", "b_total", "größe", "x".repeat(200));
    const labels = fc.record(
      { A: fc.string({ minLength: 1 }), __name__: names },
      { requiredKeys: ["__name__"] },
    );
    const property = fc.property(fc.array(labels), (drawn) => {
      const series = drawn.map((each, position) => seriesOf({ ...each }, position));
      const splitter = new Splitter(5, SETTINGS);
      expect(splitter.add(encodeWrite({ series })).samples).toBe(series.length);
      const pieces = splitter.take().map(({ body }) => decodeWrite(body).series);
      for (const name of new Set(drawn.map(({ __name__ }) => __name__))) {
        const named = (all) => all.filter((each) => each.labels.__name__ === name);
        expect(pieces.map(named).filter((piece) => piece.length > 0)).toMatchObject([
          named(series),
        ]);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it("hashes a name as every release has", () => {
    const field = encodeLabel("__name__", "http_requests_total");
    expect(hashOfMetricName(Buffer.from(field), 0, field.length)).toBe(264029721);
  });
});

it("tells a sender to retry while Kafka fails, and sends neither samples nor ticks until every partition has the plan", async () => {
  const kinds = [];
  let isDown = true;
  async function append(_topic, records) {
    if (isDown) throw new Error("connection refused");
    kinds.push(...records.map((record) => decodeEntry(record).kind));
  }
  const feeder = new Feeder({ append }, { samples: "samples", partitionCount: 2 }, SETTINGS);
  const { body } = write(seriesOf({ __name__: "m" }, 1));
  feeder.announce(plan(1, 0));
  await expect(feeder.write(body)).rejects.toMatchObject({ status: 503 });
  isDown = false;
  await expect(feeder.write(body)).rejects.toMatchObject({ status: 503 });
  feeder.tick([0]);
  await expect.poll(() => feeder.problem).toBeUndefined();
  await feeder.write(body);
  expect(kinds).toEqual(["plan", "plan", "write"]);
});

it("shares partitions out evenly, and moves few when a node joins", () => {
  const before = assignPartitions([..."abcde"], 64);
  const after = assignPartitions([..."abcdef"], 64);
  expect(new Set([...after.values()].flat()).size).toBe(64);
  expect([...after.values()].map(({ length }) => length).sort()).toEqual([10, 10, 11, 11, 11, 11]);
  const stayed = [...before].flatMap(([node, share]) =>
    share.filter((each) => after.get(node).includes(each)),
  );
  expect(stayed.length).toBeGreaterThan(42);
});
