import type { Long } from "protobufjs";
import { compressSync, uncompressSync } from "snappy";
import { METRIC_TYPES, type MetricMetadata } from "@/lib/inventory/metadata";
import { AttachmentsMessage, MetadataMessage, WriteRequestMessage } from "./schema";
import { STALE_HIGH_BITS, STALE_LOW_BITS } from "./wire";

export { WRITE_HEADERS } from "./wire";

export interface Sample {
  timestampMs: number;
  value: number | "stale";
}

export interface Series {
  labels: Record<string, string>;
  samples: Sample[];
  /** Encoded Exemplar messages. */
  exemplars?: Uint8Array[];
  /** Encoded Histogram messages. */
  histograms?: Uint8Array[];
  /** Each sample is the change since the one before. Only our own aggregator knows this. */
  delta?: boolean;
}

export interface WriteRequest {
  series: Series[];
  metadata?: MetricMetadata[];
}

/** The encoded Exemplar and Histogram messages of a series. */
export type Attachments = Required<Pick<Series, "exemplars" | "histograms">>;

type Bits = Pick<Long, "low" | "high">;

interface WireMetadata extends Omit<MetricMetadata, "type"> {
  type: number;
}

interface WireRequest {
  timeseries: Array<{
    labels: Array<{ name: string; value: string }>;
    samples: Array<{ bits: Bits; timestamp: Bits }>;
    exemplars: Uint8Array[];
    histograms: Uint8Array[];
  }>;
  metadata: WireMetadata[];
}

/** A remote write 1.0 body, compressed and ready to send. */
export function encodeWrite(request: WriteRequest): Buffer {
  return compressSync(encodeWriteMessage(request));
}

export function decodeWrite(body: Uint8Array): Required<WriteRequest> {
  return decodeWriteMessage(uncompressSync(body) as Buffer);
}

export function encodeWriteMessage(request: WriteRequest): Uint8Array {
  const timeseries = request.series.map((series) => ({
    ...series,
    labels: Object.keys(series.labels)
      .sort()
      .map((name) => ({ name, value: series.labels[name] })),
    samples: series.samples.map(({ value, timestampMs }) => ({
      bits: bitsOf(value),
      timestamp: timestampMs,
    })),
    delta: series.delta || undefined,
  }));
  const metadata = request.metadata?.map((entry) => ({
    ...entry,
    type: METRIC_TYPES.indexOf(entry.type),
  }));
  return WriteRequestMessage.encode({ timeseries, metadata }).finish();
}

export function decodeWriteMessage(message: Uint8Array): Required<WriteRequest> {
  const request = WriteRequestMessage.decode(message) as unknown as WireRequest;
  const series = request.timeseries.map(({ labels, samples, exemplars, histograms }) => ({
    labels: Object.fromEntries(labels.map(({ name, value }) => [name, value])),
    samples: samples.map(({ bits, timestamp }) => ({
      timestampMs: timestamp.high * 2 ** 32 + (timestamp.low >>> 0),
      value: valueOf(bits),
    })),
    ...(exemplars.length > 0 ? { exemplars } : {}),
    ...(histograms.length > 0 ? { histograms } : {}),
  }));
  return { series, metadata: request.metadata.map(metadataOf) };
}

export function decodeAttachments(seriesMessage: Uint8Array): Attachments {
  return AttachmentsMessage.decode(seriesMessage) as unknown as Attachments;
}

export function decodeMetadata(message: Uint8Array): MetricMetadata {
  return metadataOf(MetadataMessage.decode(message) as unknown as WireMetadata);
}

function metadataOf({ family, type, help, unit }: WireMetadata): MetricMetadata {
  return { family, type: METRIC_TYPES[type] ?? "unknown", help, unit };
}

const scratch = new DataView(new ArrayBuffer(8));

function bitsOf(value: Sample["value"]): Bits {
  if (value === "stale") return { low: STALE_LOW_BITS, high: STALE_HIGH_BITS };
  scratch.setFloat64(0, value);
  return { high: scratch.getInt32(0), low: scratch.getInt32(4) };
}

function valueOf({ low, high }: Bits): Sample["value"] {
  if (low === STALE_LOW_BITS && high === STALE_HIGH_BITS) return "stale";
  scratch.setInt32(0, high);
  scratch.setInt32(4, low);
  return scratch.getFloat64(0);
}
