import protobuf from "protobufjs";
import { compressSync } from "snappy";
import { describe, expect, test } from "vitest";
import { ExemplarMessage } from "@/lib/remote-write/schema";
import { encodeWrite, WRITE_HEADERS } from "@/lib/remote-write/write-request";
import type { Rule } from "@/lib/rules/rule";
import { NOW_MS, openIngestPort } from "../testing/ingest-port";
import { RequestMessage } from "./version-2-message";

const FOLDED: Rule = { metric: "folded", drop_labels: ["pod"], aggregations: ["sum"] };
const seriesOf = (__name__: string, timestampMs = NOW_MS) => ({
  labels: { __name__ },
  samples: [{ timestampMs, value: 1 }],
});

describe("version 1.0", () => {
  const body = encodeWrite({ series: [seriesOf("up")] });

  test.each(["/api/v1/write", "/api/v1/push", "/api/prom/push"])("is taken at %s", async (path) => {
    const port = await openIngestPort();
    expect(await port.post(path, body, WRITE_HEADERS)).toMatchObject({ status: 204, text: "" });
    expect(port.lines()).toEqual(["up{} 1"]);
  });

  test("with a sample that is too old gets 400, and the rest is kept", async () => {
    const port = await openIngestPort({ rules: [FOLDED] });
    const series = [seriesOf("folded", NOW_MS - 61_000), seriesOf("up")];
    const { status, text } = await port.post("/api/v1/write", encodeWrite({ series }));
    expect([status, port.lines()]).toEqual([400, ["up{} 1"]]);
    expect(text).toMatch(/^forwarded-samples-too-old .*\nRefused 1 of 2 samples and kept the rest/);
  });

  test("in zstd gets the 415 that makes vmagent fall back, whatever its header says", async () => {
    const port = await openIngestPort();
    const zstd = Buffer.from("28b52ffd2000010000", "hex");
    const statusOf = async (bytes: Buffer, encoding: string) =>
      (await port.post("/api/v1/write", bytes, { "content-encoding": encoding })).status;
    expect(await statusOf(zstd, "zstd")).toBe(415);
    expect(await statusOf(zstd, "snappy")).toBe(415);
    expect(await statusOf(body, "zstd")).toBe(204);
  });

  test.each([
    [415, "not remote write", body, { "content-type": "application/json" }],
    [415, "not remote write", body, { "content-type": "application/x-protobuf;proto=v3" }],
    [415, "use snappy", body, { "content-encoding": "gzip" }],
    [400, "not a snappy block", body.subarray(0, -2), {}],
    [400, "not a snappy block", Buffer.alloc(0), {}],
    [400, "not a remote write 1.0 message: at byte", compressSync("# HELP up"), {}],
  ])("is refused with %i as %s", async (status, text, bytes, headers) => {
    const port = await openIngestPort();
    expect(await port.post("/api/v1/write", bytes, headers)).toMatchObject({
      status,
      text: expect.stringContaining(text),
    });
  });
});

describe("version 2.0", () => {
  const headers = { "content-type": "application/x-protobuf;proto=io.prometheus.write.v2.Request" };
  const words = [
    "",
    "__name__",
    "latency_bucket",
    "le",
    "1",
    "Time taken.",
    "folded",
    "trace",
    "t1",
  ];
  const symbols = words.map((word) => Buffer.from(word));
  const sampleAt = (timestampMs: number) =>
    protobuf.Writer.create().uint32(0x09).double(2.5).uint32(0x10).int64(timestampMs).finish();
  const bodyOf = (...timeseries: object[]) =>
    compressSync(RequestMessage.encode({ symbols, timeseries }).finish());
  const countsOf = (reply: { headers: Headers }) =>
    ["samples", "histograms", "exemplars"].map((kind) =>
      reply.headers.get(`x-prometheus-remote-write-${kind}-written`),
    );

  test("keeps samples, histograms, exemplars and metadata, and counts them", async () => {
    const port = await openIngestPort({ rules: [FOLDED] });
    const histogram = Buffer.from("0803780a", "hex");
    const reply = await port.post(
      "/api/v1/write",
      bodyOf(
        {
          labelsRefs: [1, 2, 3, 4],
          samples: [sampleAt(NOW_MS)],
          exemplars: [{ labelsRefs: [7, 8], value: 0.5, timestamp: NOW_MS }],
          metadata: { type: 3, helpRef: 5 },
        },
        { labelsRefs: [1, 7], histograms: [histogram] },
        { labelsRefs: [1, 6], samples: [sampleAt(NOW_MS)] },
      ),
      headers,
    );

    expect([reply.status, ...countsOf(reply)]).toEqual([204, "2", "1", "1"]);
    expect(port.lines()).toEqual(['latency_bucket{le="1"} 2.5', "trace{}"]);
    const [bucket, native] = port.store.series.values();
    expect(native.histograms).toEqual([histogram]);
    expect(ExemplarMessage.decode(bucket.exemplars[0]).toJSON()).toEqual({
      labels: [{ name: "trace", value: "t1" }],
      value: 0.5,
      timestamp: String(NOW_MS),
    });
    expect(port.metadata()).toEqual([
      { family: "latency", type: "histogram", help: "Time taken.", unit: "" },
    ]);
  });

  test("counts what was written on errors too", async () => {
    const port = await openIngestPort({ rules: [FOLDED] });
    const partly = bodyOf({ labelsRefs: [1, 6], samples: [sampleAt(1), sampleAt(NOW_MS)] });
    const partial = await port.post("/api/v1/write", partly, headers);
    expect([partial.status, ...countsOf(partial)]).toEqual([400, "1", "0", "0"]);

    const broken = await port.post("/api/v1/write", bodyOf({ labelsRefs: [1, 99] }), headers);
    expect([broken.status, ...countsOf(broken)]).toEqual([400, "0", "0", "0"]);
    expect(broken.text).toContain("series 0 refers to symbol 99 of 9");
  });

  test("is not mistaken for an empty request of the other version, either way", async () => {
    const port = await openIngestPort();
    const first = await port.post(
      "/api/v1/write",
      encodeWrite({ series: [seriesOf("up")] }),
      headers,
    );
    const second = await port.post("/api/v1/write", bodyOf({ labelsRefs: [1, 6] }), WRITE_HEADERS);
    for (const reply of [first, second]) {
      expect(reply).toMatchObject({ status: 400, text: expect.stringContaining("Content-Type") });
    }
  });
});
