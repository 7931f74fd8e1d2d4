import protobuf, { type Long, type Writer } from "protobufjs";
import { uncompressSync } from "snappy";
import { isUserError, messageOf, UserError } from "@/lib/errors/user-error";
import { familyOf, METRIC_TYPES } from "@/lib/inventory/metadata";
import { notSnappy } from "@/lib/remote-write/snappy-block";
import { ExemplarTag, LabelTag, RequestTag, SeriesTag } from "@/lib/remote-write/wire";
import { BoundedReader } from "../bounded-reader";
import type { WriteBuilder } from "../write-builder";

// Samples and histograms have the same fields in both versions, and so stay in their bytes.
const SCHEMA = `
  syntax = "proto3";
  message Request { repeated bytes symbols = 4; repeated TimeSeries timeseries = 5; }
  message TimeSeries {
    repeated uint32 labels_refs = 1;
    repeated bytes samples = 2;
    repeated bytes histograms = 3;
    repeated Exemplar exemplars = 4;
    Metadata metadata = 5;
  }
  message Exemplar { repeated uint32 labels_refs = 1; double value = 2; int64 timestamp = 3; }
  message Metadata { int32 type = 1; uint32 help_ref = 3; uint32 unit_ref = 4; }
`;

export const RequestMessage = protobuf.parse(SCHEMA).root.lookupType("Request");

interface WireSeries {
  labelsRefs: number[];
  samples: Buffer[];
  histograms: Buffer[];
  exemplars: Array<{ labelsRefs: number[]; value: number; timestamp: Long }>;
  metadata: { type: number; helpRef: number; unitRef: number } | null;
}

interface WireRequest {
  symbols: Buffer[];
  timeseries: WireSeries[];
}

export interface Counts {
  samples: number;
  histograms: number;
  exemplars: number;
}

const NAME_LABEL = Buffer.from("__name__");

/** Spells out the symbols of a remote write 2.0 body, and counts what it holds. */
export function translateVersion2(body: Buffer, builder: WriteBuilder): Counts {
  const { symbols, timeseries } = decode(body);
  const counts: Counts = { samples: 0, histograms: 0, exemplars: 0 };
  const describedNames = new Set<number>();

  for (const [index, series] of timeseries.entries()) {
    checkRefs(series, index, symbols, builder);
    builder.addEncoded(encodeSeries(series, symbols));
    counts.samples += series.samples.length;
    counts.histograms += series.histograms.length;
    counts.exemplars += series.exemplars.length;

    const { labelsRefs: refs, metadata } = series;
    if (!metadata || (metadata.type === 0 && metadata.helpRef === 0)) continue;
    const nameAt = refs.findIndex((ref, at) => at % 2 === 0 && symbols[ref].equals(NAME_LABEL));
    if (nameAt < 0 || describedNames.has(refs[nameAt + 1])) continue;
    describedNames.add(refs[nameAt + 1]);
    const type = METRIC_TYPES[metadata.type] ?? "unknown";
    builder.describe({
      family: familyOf(symbols[refs[nameAt + 1]].toString(), type),
      type,
      help: symbols[metadata.helpRef].toString(),
      unit: symbols[metadata.unitRef].toString(),
    });
  }
  return counts;
}

function decode(body: Buffer): WireRequest {
  let message: Buffer;
  try {
    message = uncompressSync(body) as Buffer;
  } catch {
    throw notSnappy();
  }
  let request: WireRequest;
  try {
    request = RequestMessage.decode(new BoundedReader(message)) as unknown as WireRequest;
  } catch (error) {
    throw isUserError(error) ? error : notVersion2(messageOf(error));
  }
  if (request.symbols.length === 0 && message.length > 0) throw notVersion2("it has no symbols");
  return request;
}

function notVersion2(cause: string): UserError {
  return new UserError(
    `The body is not a remote write 2.0 message: ${cause}; check that the Content-Type names the ` +
      "version that the sender uses",
  );
}

function checkRefs(
  series: WireSeries,
  index: number,
  symbols: Buffer[],
  builder: WriteBuilder,
): void {
  const { metadata, labelsRefs, exemplars } = series;
  const metadataRefs = metadata ? [metadata.helpRef, metadata.unitRef] : [];
  let bytes = 0;
  for (const refs of [labelsRefs, metadataRefs, ...exemplars.map((one) => one.labelsRefs)]) {
    if (refs.length % 2 === 1) throw notVersion2(`series ${index} has a label without a value`);
    for (const ref of refs) {
      if (ref >= symbols.length) {
        throw notVersion2(`series ${index} refers to symbol ${ref} of ${symbols.length}`);
      }
      bytes += symbols[ref].length;
    }
  }
  builder.checkRoomFor(bytes);
}

function encodeSeries(series: WireSeries, symbols: Buffer[]): Buffer {
  const writer = protobuf.Writer.create().uint32(RequestTag.series).fork();
  writeLabels(writer, series.labelsRefs, symbols);
  for (const sample of series.samples) writer.uint32(SeriesTag.sample).bytes(sample);
  for (const { labelsRefs, value, timestamp } of series.exemplars) {
    writeLabels(writer.uint32(SeriesTag.exemplar).fork(), labelsRefs, symbols);
    writer.uint32(ExemplarTag.value).double(value);
    writer.uint32(ExemplarTag.timestamp).int64(timestamp).ldelim();
  }
  for (const histogram of series.histograms) writer.uint32(SeriesTag.histogram).bytes(histogram);
  return writer.ldelim().finish() as Buffer;
}

function writeLabels(writer: Writer, refs: number[], symbols: Buffer[]): void {
  for (let at = 0; at < refs.length; at += 2) {
    writer.uint32(SeriesTag.label).fork();
    writer.uint32(LabelTag.name).bytes(symbols[refs[at]]);
    writer
      .uint32(LabelTag.value)
      .bytes(symbols[refs[at + 1]])
      .ldelim();
  }
}
