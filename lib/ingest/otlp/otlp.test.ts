import { expect, test } from "vitest";
import { decodeHistogram } from "@/lib/remote-write/native-histogram";
import { ExemplarMessage } from "@/lib/remote-write/schema";
import { NOW_MS, openIngestPort } from "../testing/ingest-port";
import { labelNameOf, metricNameOf } from "./names";
import { ExportRequestMessage, StatusMessage } from "./schema";
import { plainDecimal } from "./values";

const JSON_TYPE = { "content-type": "application/json" };
const PROTOBUF_TYPE = { "content-type": "application/x-protobuf" };
const timeUnixNano = `${NOW_MS}999999`;

const attributesOf = (values: Record<string, string | object>) =>
  Object.entries(values).map(([key, value]) => ({
    key,
    value: typeof value === "string" ? { stringValue: value } : value,
  }));
const requestOf = (metrics: object[], resource = {}) => ({
  resourceMetrics: [
    { resource: { attributes: attributesOf(resource) }, scopeMetrics: [{ metrics }] },
  ],
});
const gaugeOf = (name: string, point: object) => ({
  name,
  gauge: { dataPoints: [{ timeUnixNano, ...point }] },
});

async function send(metrics: object[], resource = {}) {
  const port = await openIngestPort();
  const body = JSON.stringify(requestOf(metrics, resource));
  return { port, reply: await port.post("/otlp/v1/metrics", body, JSON_TYPE) };
}

test.each([
  ["http.server.duration", "ms", "histogram", "http_server_duration_milliseconds"],
  ["net.io", "By", "counter", "net_io_bytes_total"],
  ["total.bytes.sent", "By", "counter", "bytes_sent_total"],
  ["cpu.utilization", "1", "gauge", "cpu_utilization_ratio"],
  ["requests", "{request}/s", "gauge", "requests_per_second"],
  ["speed", "m/s", "gauge", "speed_meters_per_second"],
  ["2xx..count", "widget-s", "gauge", "_2xx_count_widget_s"],
  ["a", "constructor", "gauge", "a_constructor"],
] as const)("%s in %s as a %s is named %s", (name, unit, type, expected) => {
  expect(metricNameOf(name, unit, type)).toBe(expected);
});

test("label names and bounds are spelled as Prometheus spells them", () => {
  expect(["http.route", "0day", "_own", "__two"].map(labelNameOf)).toEqual([
    "http_route",
    "key_0day",
    "key_own",
    "__two",
  ]);
  expect([1, 0.25, 1.5e-7, -2e21, Infinity].map(plainDecimal)).toEqual([
    "1",
    "0.25",
    "0.00000015",
    "-2000000000000000000000",
    "+Inf",
  ]);
});

test("attributes become labels, and the resource job, instance and target_info", async () => {
  const attributes = attributesOf({
    a_b: "second",
    "a.b": "first",
    job: "overridden",
    big: { intValue: "9007199254740993" },
    list: { arrayValue: { values: [{ boolValue: false }, { doubleValue: 0.5 }] } },
  });
  const { port, reply } = await send([gaugeOf("load", { asInt: "-3", attributes, unknown: 1 })], {
    "service.namespace": "shop",
    "service.name": "cart",
    "service.instance.id": "7",
    "host.name": "h",
  });
  expect(reply).toMatchObject({ status: 200, text: "{}" });
  expect(port.lines()).toEqual([
    'load{a_b="first;second",big="9007199254740993",instance="7",job="shop/cart",list="[false,0.5]"} -3',
    'target_info{host_name="h",instance="7",job="shop/cart"} 1',
  ]);
  expect(port.store.select({ __name__: "load" })[0].samples[0].timestampMs).toBe(NOW_MS);
});

test("a histogram's buckets accumulate, and each exemplar goes to its own", async () => {
  const traceId = "5b8efff798038103d269b633813fc60c";
  const point = {
    timeUnixNano,
    count: "6",
    sum: 9,
    bucketCounts: ["1", "2", "3"],
    explicitBounds: [0.5, 1],
    exemplars: [{ timeUnixNano, asDouble: 0.7, traceId, spanId: "eee19b7ec3c1b174" }],
  };
  const { port } = await send([{ name: "wait", unit: "s", histogram: { dataPoints: [point] } }]);
  expect(port.lines()).toEqual([
    'wait_seconds_bucket{le="+Inf"} 6',
    'wait_seconds_bucket{le="0.5"} 1',
    'wait_seconds_bucket{le="1"} 3',
    "wait_seconds_count{} 6",
    "wait_seconds_sum{} 9",
  ]);
  const [exemplar] = port.store.select({ le: "1" })[0].exemplars;
  expect(ExemplarMessage.decode(exemplar).toJSON().labels).toEqual([
    { name: "span_id", value: "eee19b7ec3c1b174" },
    { name: "trace_id", value: traceId },
  ]);
  expect(port.metadata()).toMatchObject([{ family: "wait_seconds", type: "histogram" }]);
});

test("a summary has its quantiles, and a point without a value ends its series", async () => {
  const point = { timeUnixNano, count: 2, sum: 3, quantileValues: [{ quantile: 0.5, value: 1 }] };
  const summary = { name: "s", summary: { dataPoints: [point] } };
  const { port } = await send([summary, gaugeOf("gone", { flags: 1 })]);
  expect(port.lines()).toEqual(["gone{} stale", "s_count{} 2", "s_sum{} 3", 's{quantile="0.5"} 1']);
});

test("an exponential histogram becomes a native one, at a scale that Prometheus takes", async () => {
  const positive = { offset: -1, bucketCounts: [1, 2, 4, 8] };
  const dataPoints = [{ timeUnixNano, count: 16, sum: 15, scale: 9, zeroCount: 1, positive }];
  const { port } = await send([{ name: "size", exponentialHistogram: { dataPoints } }]);
  expect(port.store.select({})[0].histograms.map(decodeHistogram)).toMatchObject([
    {
      count: 16,
      schema: 8,
      zeroCount: 1,
      positive: new Map([
        [0, 1],
        [1, 6],
        [2, 8],
      ]),
    },
  ]);
});

test("points that cannot be stored are a partial success, and the rest are kept", async () => {
  const { port, reply } = await send([
    { name: "coarse", exponentialHistogram: { dataPoints: [{ timeUnixNano, scale: -5 }] } },
    gaugeOf("early", { timeUnixNano: `${NOW_MS + 3_600_000}000000`, asInt: 1 }),
    gaugeOf("fine", { asDouble: "NaN" }),
  ]);
  expect([reply.status, port.lines()]).toEqual([200, ["fine{} NaN"]]);
  expect(JSON.parse(reply.text).partialSuccess).toEqual({
    rejectedDataPoints: 2,
    errorMessage: expect.stringMatching(/"coarse": its scale is -5.*\ntoo-far-in-future/),
  });
});

test("a request that cannot be read gets a Status in its own encoding", async () => {
  const port = await openIngestPort();
  const nested = `${'{"arrayValue":{"values":['.repeat(10_000)}${"]}}".repeat(10_000)}`;
  const deep = `{"resourceMetrics":[{"resource":{"attributes":[{"value":${nested}}]}}]}`;
  for (const body of ['{"resourceMetrics":', '{"resourceMetrics":7}', "[]", deep]) {
    const { status, text } = await port.post("/v1/metrics", body, JSON_TYPE);
    expect([status, JSON.parse(text).code]).toEqual([400, 3]);
  }

  const whole = ExportRequestMessage.encode(requestOf([gaugeOf("m", {})])).finish();
  const { status, bytes } = await port.post("/v1/metrics", whole.subarray(0, -1), PROTOBUF_TYPE);
  expect(status).toBe(400);
  expect(StatusMessage.decode(bytes).toJSON().message).toContain("not an OTLP metrics request");
  expect((await port.post("/v1/metrics", "{}", { "content-type": "text/plain" })).status).toBe(415);
});

test("too many points are refused before any is translated", async () => {
  const port = await openIngestPort();
  // None has a time, so translating them would end in a partial success.
  const metric = { name: "m", gauge: { dataPoints: Array(500_001).fill({}) } };
  const body = ExportRequestMessage.encode(requestOf([metric])).finish();
  const reply = await port.post("/v1/metrics", body, PROTOBUF_TYPE);
  expect([reply.status, reply.text]).toEqual([413, expect.stringContaining("500000 series")]);
});
