import { Counter, Gauge, Histogram, Registry } from "prom-client";
import type { AggregationStatus } from "./reports";

export interface WorkerReadings extends AggregationStatus {
  heldSeries: number;
  flushLagMs: number;
}

/** The aggregation worker's part of `/metrics`. */
export class WorkerMetrics {
  private readonly requestRegistry = new Registry();
  private readonly requests = new Histogram({
    name: "metricfold_ingest_request_duration_seconds",
    help: "Requests to the ingest port, from their first byte to their answer.",
    labelNames: ["protocol", "code"],
    buckets: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 5],
    registers: [this.requestRegistry],
  });

  countRequest(protocol: string, status: number, durationMs: number): void {
    this.requests.observe({ protocol, code: status }, durationMs / 1000);
  }

  render(readings: WorkerReadings): Promise<string> {
    const registry = new Registry();
    addSampleCounters(registry, readings);
    addSeriesGauges(registry, readings);
    addDeliveryGauges(registry, readings);
    return Registry.merge([registry, this.requestRegistry]).metrics();
  }
}

function addSampleCounters(registry: Registry, readings: WorkerReadings): void {
  const counter = (name: string, help: string, labelNames: string[] = []): Counter =>
    new Counter({
      name: `metricfold_samples_${name}_total`,
      help,
      labelNames,
      registers: [registry],
    });

  counter("received", "Samples that senders wrote.").inc(readings.samplesReceived);
  counter("delivered", "Samples that the store took, raw and aggregated.").inc(
    readings.samplesDelivered,
  );
  const discarded = counter("discarded", "Samples that were let go.", ["reason"]);
  for (const [reason, count] of Object.entries(readings.samplesDiscarded)) {
    discarded.inc({ reason }, count);
  }
}

function addSeriesGauges(registry: Registry, readings: WorkerReadings): void {
  const bySegment = ["segment"];
  const received = gauge(registry, "series_received", "Active series from senders.", bySegment);
  const stored = gauge(registry, "series_stored", "Active series in the store.", bySegment);
  for (const count of readings.segments) {
    received.set({ segment: count.segmentId }, count.received);
    stored.set({ segment: count.segmentId }, count.stored);
  }
  gauge(registry, "series_held", "Series in memory, which the series limit counts.").set(
    readings.heldSeries,
  );
  gauge(registry, "series_native_unaggregated", "Native histograms that a rule passes on.").set(
    readings.rules.reduce((sum, rule) => sum + rule.nativeHistograms, 0),
  );
}

function addDeliveryGauges(registry: Registry, { delivery, ...readings }: WorkerReadings): void {
  const values: Array<[name: string, help: string, value: number]> = [
    ["queue_bytes", "Output that is waiting on disk for the store.", delivery.queuedBytes],
    ["queue_limit_bytes", "The queue's size at which senders must retry.", delivery.maxQueuedBytes],
    [
      "flush_lag_seconds",
      "How far the store is behind the due windows.",
      readings.flushLagMs / 1000,
    ],
    ["store_failing", "1 while the store is not taking samples.", Number(!!delivery.problem)],
    ["ingest_pushing_back", "1 while senders are told to retry.", Number(!!readings.pushBack)],
  ];
  for (const [name, help, value] of values) gauge(registry, name, help).set(value);
}

function gauge(registry: Registry, name: string, help: string, labelNames: string[] = []): Gauge {
  return new Gauge({ name: `metricfold_${name}`, help, labelNames, registers: [registry] });
}
