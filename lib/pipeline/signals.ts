import type { Labels } from "@/lib/logs/labels";
import type { WriteRequest } from "@/lib/remote-write/write-request";
import type { Instant } from "@/lib/syslog/message";
import { untilAll } from "./timing";
import { capsuleKind } from "./types";

/**
 * Where a component takes data in. It must not change what it is given, which others may get too.
 * A promise asks the sender to wait before it sends more, and never rejects.
 */
export interface Receiver<Batch> {
  receive(batch: Batch): Promise<void> | undefined;
}

export interface LogEntry {
  time: Instant;
  line: string;
  labels: Labels;
}

export type AttributeValue =
  string | number | boolean | null | readonly AttributeValue[] | Map<string, AttributeValue>;

/** A log record of OpenTelemetry. */
export interface LogRecord {
  time: Instant;
  body: AttributeValue;
  severityNumber: number;
  attributes: Labels<AttributeValue>;
}

export const LOKI_RECEIVER = capsuleKind<Receiver<readonly LogEntry[]>>(
  "a Loki receiver",
  "loki.write.NAME.receiver",
);

export const OTEL_CONSUMER = capsuleKind<Receiver<readonly LogRecord[]>>(
  "an OpenTelemetry input",
  "otelcol.exporter.syslog.NAME.input",
);

export const METRICS_RECEIVER = capsuleKind<Receiver<WriteRequest>>(
  "a metrics receiver",
  "prometheus.remote_write.NAME.receiver",
);

export function fanOut<Batch>(
  receivers: ReadonlyArray<Receiver<Batch>>,
  batch: Batch,
): Promise<void> | undefined {
  return untilAll(receivers.map((receiver) => receiver.receive(batch)));
}
