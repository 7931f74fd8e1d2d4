import { count, trouble, type Metric } from "../status";
import type { ExporterArgs } from "./exporter-block";

export interface ExporterCounts {
  sent: number;
  batches: number;
  retries: number;
  givenUp: number;
  refused: number;
}

/** As many as `debug_metrics` asks for. */
export function metricsOf(counts: ExporterCounts, queued: number, args: ExporterArgs): Metric[] {
  const { debug_metrics: debug, sending_queue: queue, endpoint, port } = args;
  const name = (what: string): string => `otelcol_exporter_${what}`;
  const basic = [
    count(name("sent_log_records_total"), "Sent", counts.sent),
    trouble(name("send_failed_log_records_total"), "Given up", counts.givenUp),
    trouble(name("enqueue_failed_log_records_total"), "Refused by the queue", counts.refused),
  ];
  const normal = [
    ...basic,
    count(name("queue_size"), "Queued", queued),
    count(name("queue_capacity"), "Queue capacity", queue.queue_size),
  ];
  const detailed = [
    ...normal,
    count(name("sent_batches_total"), "Batches", counts.batches),
    count(name("retries_total"), "Retried", counts.retries),
  ];
  const metrics = { none: [], basic, normal, detailed }[debug.level];
  if (debug.disable_high_cardinality_metrics) return metrics;
  const labels = { server_address: endpoint, server_port: String(port) };
  return metrics.map((metric) => ({ ...metric, labels }));
}
