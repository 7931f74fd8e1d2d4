import { compressSync } from "snappy";
import { describe, expect, test } from "vitest";
import { decodeHistogram, encodeHistogram } from "@/lib/remote-write/native-histogram";
import { ExemplarMessage, WriteRequestMessage } from "@/lib/remote-write/schema";
import { encodeWrite } from "@/lib/remote-write/write-request";
import type { Rule } from "@/lib/rules/rule";
import { labelsOf, msAt, Scenario } from "./testing/scenario";

const SUM: Rule = { metric: "m", drop_labels: ["pod"], aggregations: ["sum"] };
const A = 'm{pod="a"}';

/** A body whose labels are in the given order, with one sample of 0 at second 0. */
function bodyWith(...labelLists: Array<Array<[string, string]>>): Buffer {
  const timeseries = labelLists.map((labels) => ({
    labels: labels.map(([name, value]) => ({ name, value })),
    samples: [{ timestamp: msAt(0) }],
  }));
  return compressSync(WriteRequestMessage.encode({ timeseries }).finish());
}

function histogramAt(seconds: number, schema: number, buckets: Array<[number, number]>) {
  const count = buckets.reduce((sum, [, inBucket]) => sum + inBucket, 0);
  const zero = { zeroThreshold: 0, zeroCount: 0, negative: new Map() };
  return {
    timestampMs: msAt(seconds),
    count,
    sum: count,
    schema,
    positive: new Map(buckets),
    ...zero,
  };
}

describe("labels", () => {
  test("in another order, or with empty values, are the same series", () => {
    const run = new Scenario([{ ...SUM, aggregations: ["count"] }]).runTo(0);
    const [name, pod]: Array<[string, string]> = [
      ["__name__", "m"],
      ["pod", "a"],
    ];
    run.simulation.writeBody(bodyWith([pod, name], [name, pod], [name, pod, ["zone", ""]]));
    expect(run.runTo(61).stored("m", "count")).toBe("1@0");
  });

  test.each<[string, Array<[string, string]>, RegExp]>([
    ["no name", [["pod", "a"]], /\{pod="a"\} has no metric name/],
    ["nothing at all", [], /has no metric name/],
    [
      "a repeat",
      [
        ["__name__", "m"],
        ["a", "1"],
        ["a", "2"],
      ],
      /has the label "a" twice/,
    ],
    [
      "a marker",
      [
        ["__aggregation__", "sum"],
        ["__name__", "m"],
      ],
      /marks aggregated series/,
    ],
    [
      "a long value",
      [
        ["__name__", "m"],
        ["a", "x".repeat(16385)],
      ],
      /limit of 16384 bytes/,
    ],
    [
      "a long name",
      [
        ["__name__", "m"],
        ["a".repeat(1025), "x"],
      ],
      /limit of 1024 bytes/,
    ],
    ["too many", Array.from({ length: 129 }, (_, at) => [`l${at}`, "x"]), /129 labels/],
  ])("with %s are refused, and the rest of the request is kept", (_, labels, complaint) => {
    const run = new Scenario([]).runTo(0);
    const outcome = run.simulation.writeBody(bodyWith(labels, [["__name__", "up"]]));
    expect(outcome.complaint()).toMatch(complaint);
    expect(run.runTo(1).store.series.size).toBe(1);
    expect(run.stored("up")).toBe("0@0");
  });

  test("that are not UTF-8 are refused, as two of them could become one", () => {
    const message = Buffer.from(
      WriteRequestMessage.encode({
        timeseries: [{ labels: [{ name: "__name__", value: "m?" }], samples: [{}] }],
      }).finish(),
    );
    message[message.indexOf("?")] = 0xff;
    const outcome = new Scenario([]).simulation.writeBody(compressSync(message));
    expect(outcome.complaint()).toMatch(/not valid UTF-8/);
  });
});

describe("what no rule touches", () => {
  test("goes to the store in the very bytes that were sent", () => {
    const { simulation } = new Scenario([SUM]);
    const body = encodeWrite({
      series: [{ labels: { __name__: "up" }, samples: [{ timestampMs: -5, value: "stale" }] }],
      metadata: [{ family: "up", type: "gauge", help: "Whether it is up.", unit: "" }],
    });
    simulation.writeBody(body);
    expect(simulation.takeBodies()).toEqual([body]);
    expect(simulation.aggregator.metadata.entries()).toMatchObject([
      { family: "up", type: "gauge" },
    ]);
  });

  test("is still refused if it is far in the future", () => {
    const run = new Scenario([]).send("up", "1@600-600 2@602-601").runTo(1);
    expect(run.stored("up")).toBe("1@600");
    expect(run.complaints()).toEqual([expect.stringMatching(/10m1s ahead of our clock/)]);
  });
});

describe("under a rule", () => {
  const histogram = Buffer.from(encodeHistogram(histogramAt(30, 0, [[1, 2]])));
  const sendHistogram = (run: Scenario) =>
    run.at(30, () => {
      run.outcomes.push(
        run.simulation.write([{ labels: labelsOf(A), samples: [], histograms: [histogram] }]),
      );
    });

  test("a native histogram passes unaggregated with its stale marker, and is counted as such", () => {
    const run = sendHistogram(new Scenario([SUM]))
      .send(A, "stale@150")
      .runTo(121);
    expect([...run.store.series.values()]).toMatchObject([{ histograms: [histogram] }]);
    expect(run.simulation.aggregator.census().rules).toEqual([
      { segmentId: "default", metric: "m", received: 1, stored: 1, nativeHistograms: 1 },
    ]);
    expect(run.runTo(151).stored(A)).toBe("stale@150");
  });

  test("that drops, a native histogram is dropped", () => {
    const run = sendHistogram(new Scenario([{ metric: "m", drop: true }])).runTo(121);
    expect([run.store.series.size, run.discarded()]).toEqual([0, { "dropped-by-rule": 1 }]);
  });

  test("an exemplar moves to the output", () => {
    const labels = [{ name: "trace_id", value: "abc" }];
    const exemplar = Buffer.from(ExemplarMessage.encode({ labels, value: 1 }).finish());
    const run = new Scenario([SUM]).send(A, "1@30").runTo(121);
    run.simulation.write([{ labels: labelsOf(A), samples: [], exemplars: [exemplar] }]);
    expect([...run.runTo(122).store.series.values()]).toMatchObject([
      { labels: { __aggregation__: "sum" }, exemplars: [exemplar] },
    ]);
  });
});

describe("deltas", () => {
  test("become cumulative, and one that is sent again is not added twice", () => {
    const run = new Scenario([]).send(A, "2@10 3@20 3@20+1 -1@30", { delta: true }).runTo(31);
    expect(run.stored(A)).toBe("2@10 5@20 4@30");
  });

  test("are never taken for resets", () => {
    const run = new Scenario([{ ...SUM, aggregations: ["sum:counter"] }])
      .send(A, "9@30 5@90 1@150", { delta: true })
      .runTo(241);
    expect(run.stored("m", "sum:counter")).toBe("0@60 5@120 6@180");
  });

  test("of native histograms add up at the coarser schema", () => {
    const run = new Scenario([]).runTo(30);
    const first = histogramAt(10, 1, [
      [-1, 1],
      [3, 2],
      [4, 3],
    ]);
    const second = histogramAt(20, 0, [[2, 10]]);
    const histograms = [first, second, second].map(encodeHistogram);
    run.simulation.write([{ labels: labelsOf(A), samples: [], histograms, delta: true }]);
    const [stored] = run.runTo(31).store.series.values();
    expect(stored.histograms.map(decodeHistogram)).toEqual([
      first,
      histogramAt(20, 0, [
        [0, 1],
        [2, 15],
      ]),
    ]);
  });
});

describe("an HA pair", () => {
  const replica = (name: string) => `up{cluster="c",__replica__="${name}"}`;

  test("fails over once the elected replica is silent, and does not fail back", () => {
    const run = new Scenario([])
      .send(replica("one"), "1@0 1@15 1@75")
      .send(replica("two"), "2@1 2@16 2@31 2@46 2@61 2@76")
      .runTo(80);
    expect(run.stored('up{cluster="c",__replica__=""}')).toBe("1@0 1@15 2@46 2@61 2@76");
  });

  test("does not fail over because we were away", () => {
    const run = new Scenario([])
      .send(replica("one"), "1@0 1@15+88")
      .send(replica("two"), "2@1 2@16+86")
      .outage(5, 100)
      .runTo(105);
    expect(run.stored("up")).toBe("1@0 1@15");
  });

  test("is known by the labels that are configured, also after they change", () => {
    const series = (name: string) => `up{site="s",twin="${name}"}`;
    const run = new Scenario([]).send(series("one"), "1@0 1@20").send(series("two"), "2@1 2@21");
    const labels = { haClusterLabel: "site", haReplicaLabel: "twin" };
    run.at(10, () => run.simulation.restartAt(msAt(11), labels)).runTo(30);
    expect(run.stored(series("two"))).toBe("2@1");
    expect(run.stored(series(""))).toBe("1@20");
  });
});

describe("memory", () => {
  test("has a limit on series, past which known ones go on", () => {
    const run = new Scenario([], { maxActiveSeries: 1 }).send("a", "1@0 1@20").send("b", "1@10");
    expect([run.runTo(30).stored("a"), run.stored("b")]).toEqual(["1@0 1@20", ""]);
    expect(run.complaints()).toEqual([expect.stringMatching(/^series-limit .*limit of 1 series/)]);
  });

  test("stays flat under pod churn", () => {
    const { simulation } = new Scenario([{ ...SUM, drop_labels: ["container"] }]);
    const footprintAfter = (minutes: number) => {
      for (const endMs = simulation.nowMs + minutes * 60_000; simulation.nowMs < endMs;) {
        const samples = [{ timestampMs: simulation.nowMs, value: 1 }];
        const series = Array.from({ length: 60 }, (_, at) => {
          const pod = `${simulation.nowMs}-${at + 100}`;
          const name = ["m", "raw", `new_${pod}`][at % 3];
          const ha = at % 2 === 0 && { cluster: pod, __replica__: "one" };
          return { labels: { __name__: name, pod, [`label_${pod}`]: "x", ...ha }, samples };
        });
        simulation.write(series);
        simulation.advanceTo(simulation.nowMs + 60_000);
      }
      const { table, labelSets, catalog } = simulation.aggregator.save();
      const { arena, pairs } = labelSets;
      const lists = [table.rows.ints, arena.words, pairs.arena.words, pairs.names, catalog.metrics];
      return lists.map((list) => list.length);
    };
    expect(footprintAfter(30)).toEqual(footprintAfter(60));
  });
});
