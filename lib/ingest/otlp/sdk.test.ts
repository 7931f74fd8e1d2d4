import { OTLPMetricExporter as JsonExporter } from "@opentelemetry/exporter-metrics-otlp-http";
import { AggregationTemporalityPreference } from "@opentelemetry/exporter-metrics-otlp-http";
import { OTLPMetricExporter as ProtobufExporter } from "@opentelemetry/exporter-metrics-otlp-proto";
import { resourceFromAttributes } from "@opentelemetry/resources";
import {
  AggregationType,
  MeterProvider,
  PeriodicExportingMetricReader,
} from "@opentelemetry/sdk-metrics";
import { expect, test, vi } from "vitest";
import { decodeHistogram } from "@/lib/remote-write/native-histogram";
import { AUTHORIZATION, openIngestPort } from "../testing/ingest-port";

const { CUMULATIVE, DELTA } = AggregationTemporalityPreference;

test.each([
  ["protobuf, cumulative", ProtobufExporter, CUMULATIVE, "none"],
  ["protobuf, delta, gzip", ProtobufExporter, DELTA, "gzip"],
  ["JSON, cumulative, gzip", JsonExporter, CUMULATIVE, "gzip"],
  ["JSON, delta", JsonExporter, DELTA, "none"],
])("the OpenTelemetry SDK's exports in %s arrive cumulative", async (...row) => {
  const [, Exporter, temporalityPreference, compression] = row;
  const port = await openIngestPort({ nowMs: Date.now() });
  const exporter = new Exporter({
    url: `${port.url}/v1/metrics`,
    headers: { authorization: AUTHORIZATION },
    temporalityPreference,
    compression: compression as never,
  });
  const provider = new MeterProvider({
    resource: resourceFromAttributes({ "service.name": "cart" }),
    readers: [new PeriodicExportingMetricReader({ exporter })],
    views: [
      { instrumentName: "size", aggregation: { type: AggregationType.EXPONENTIAL_HISTOGRAM } },
    ],
  });
  const meter = provider.getMeter("test");
  const orders = meter.createCounter("orders");
  const wait = meter.createHistogram("wait", {
    unit: "s",
    advice: { explicitBucketBoundaries: [4] },
  });
  const size = meter.createHistogram("size");

  for (const amount of [3, 5]) {
    orders.add(amount, { "http.route": "/" });
    wait.record(amount);
    size.record(amount);
    await provider.forceFlush();
    const exportedAtMs = Date.now();
    await vi.waitUntil(() => Date.now() > exportedAtMs + 1, { interval: 1 });
  }

  expect(port.lines()).toEqual([
    'orders_total{http_route="/",job="cart"} 3 8',
    'size{job="cart"}',
    'wait_seconds_bucket{job="cart",le="+Inf"} 1 2',
    'wait_seconds_bucket{job="cart",le="4"} 1 1',
    'wait_seconds_count{job="cart"} 1 2',
    'wait_seconds_sum{job="cart"} 3 8',
  ]);
  const last = decodeHistogram(port.store.select({ __name__: "size" })[0].histograms[1]);
  const bucketOf = (value: number) => Math.ceil(Math.log2(value) * 2 ** last.schema);
  expect(last).toMatchObject({ count: 2, sum: 8 });
  expect([...last.positive]).toEqual([
    [bucketOf(3), 1],
    [bucketOf(5), 1],
  ]);
  await provider.shutdown();
});
