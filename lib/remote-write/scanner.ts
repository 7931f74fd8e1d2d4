import { UserError } from "@/lib/errors/user-error";
import type { MetricMetadata } from "@/lib/inventory/metadata";
import { FINGERPRINT_INTS, type Kernel } from "./kernel";
import { tooMany, WriteLimits } from "./limits";
import { Extra, ScannedWrite } from "./scanned-write";
import { canHold, notSnappy, openSnappyBlock } from "./snappy-block";
import { STALE_HIGH_BITS, STALE_LOW_BITS, RequestTag, SampleTag, SeriesTag } from "./wire";
import { WireCursor } from "./wire-cursor";
import { decodeMetadata } from "./write-request";

const REQUEST_TAGS = [RequestTag.series, RequestTag.metadata];
const SAMPLE_TAGS = [SampleTag.value, SampleTag.timestamp];
const EXTRA_TAGS = [SeriesTag.exemplar, SeriesTag.histogram, SeriesTag.delta];
const SERIES_TAGS = [SeriesTag.label, SeriesTag.sample, ...EXTRA_TAGS];

/**
 * Checks a whole remote write 1.0 body and finds its series and samples, without decoding a label.
 * What it accepts can be applied without a fault, so it runs before the journal takes the body.
 */
export class WriteScanner {
  private readonly write = new ScannedWrite();
  private readonly cursor = new WireCursor();

  constructor(private readonly kernel: Kernel) {}

  /** The result holds until the next call. */
  scan(body: Uint8Array): ScannedWrite {
    const { kernel, write, cursor } = this;
    const { messageBytes, elements } = openSnappyBlock(body);
    if (!canHold(elements, messageBytes) || !kernel.uncompress(elements, messageBytes)) {
      throw notSnappy();
    }

    write.body = body;
    write.bytes = kernel.bytes;
    write.view = kernel.view;
    write.entryCount = write.sampleCount = write.histogramCount = 0;
    write.metadata = [];

    const end = kernel.messageStart + messageBytes;
    cursor.reset(kernel.bytes, kernel.messageStart);
    while (cursor.at < end) {
      const start = cursor.at;
      const tag = cursor.smallVarint();
      if (tag === RequestTag.series) this.scanEntry(start, cursor.fieldEnd(end));
      else if (tag === RequestTag.metadata) this.scanMetadata(start, cursor.fieldEnd(end));
      else if (tag === RequestTag.symbols) throw cursor.malformed("it has the symbols of 2.0");
      else cursor.skipUnknown(tag, end, REQUEST_TAGS);
    }
    cursor.expectEnd(end);
    return write;
  }

  private scanEntry(start: number, end: number): void {
    const { write, cursor } = this;
    const entry = write.entryCount++;
    if (entry === WriteLimits.seriesPerRequest) throw tooMany("series", entry);
    if (entry === write.starts.length) write.growEntries();

    const labelStart = cursor.at;
    this.skipLabels(end);
    this.kernel.fingerprint(labelStart, cursor.at, write.fingerprints, entry * FINGERPRINT_INTS);
    write.starts[entry] = start;
    write.ends[entry] = end;
    write.labelStarts[entry] = labelStart;
    write.labelEnds[entry] = cursor.at;
    write.extras[entry] = 0;
    write.histogramCounts[entry] = 0;

    while (cursor.at < end) {
      const tag = cursor.smallVarint();
      if (tag === SeriesTag.sample) this.scanSample(cursor.fieldEnd(end));
      else this.scanExtra(entry, tag, end);
    }
    cursor.expectEnd(end);
    write.firstSamples[entry + 1] = write.sampleCount;
  }

  private skipLabels(end: number): void {
    const { cursor } = this;
    const { bytes } = cursor;
    let { at } = cursor;
    while (at < end && bytes[at] === SeriesTag.label) {
      const length = bytes[at + 1];
      if (length < 0x80) {
        at += 2 + length;
      } else {
        cursor.at = at + 1;
        at = cursor.fieldEnd(end);
      }
    }
    cursor.at = at;
    if (at > end) cursor.expectEnd(end);
  }

  private scanSample(end: number): void {
    const { write, cursor } = this;
    const { view } = write;
    const sample = write.sampleCount++;
    if (sample === WriteLimits.samplesPerRequest) throw tooMany("samples", sample);
    if (sample === write.values.length) write.growSamples();

    let value = 0;
    let timestampMs = 0;
    let isStale = false;
    while (cursor.at < end) {
      const tag = cursor.smallVarint();
      if (tag === SampleTag.value) {
        value = view.getFloat64(cursor.at, true);
        isStale = Number.isNaN(value) && isStaleMarker(view, cursor.at);
        cursor.at += 8;
      } else if (tag === SampleTag.timestamp) {
        timestampMs = cursor.int64();
      } else {
        cursor.skipUnknown(tag, end, SAMPLE_TAGS);
      }
    }
    cursor.expectEnd(end);
    write.values[sample] = value;
    write.timestampsMs[sample] = timestampMs;
    write.staleFlags[sample] = isStale ? 1 : 0;
  }

  private scanExtra(entry: number, tag: number, end: number): void {
    const { write, cursor } = this;
    if (tag === SeriesTag.label) {
      throw new UserError("A series has labels after its other fields; write its labels first");
    }
    if (!EXTRA_TAGS.includes(tag)) return cursor.skipUnknown(tag, end, SERIES_TAGS);
    if (tag === SeriesTag.exemplar) write.extras[entry] |= Extra.exemplars;
    if (tag === SeriesTag.delta) write.extras[entry] |= Extra.delta;
    if (tag === SeriesTag.histogram) {
      write.extras[entry] |= Extra.histograms;
      write.histogramCounts[entry]++;
      if (write.histogramCount++ === WriteLimits.samplesPerRequest) {
        throw tooMany("native histograms", WriteLimits.samplesPerRequest);
      }
    }
    cursor.skip(tag, end);
  }

  private scanMetadata(start: number, end: number): void {
    const { write, cursor } = this;
    if (write.metadata.length === WriteLimits.metadataPerRequest) {
      throw tooMany("metadata entries", write.metadata.length);
    }
    let entry: MetricMetadata;
    try {
      entry = decodeMetadata(write.bytes.subarray(cursor.at, end));
    } catch {
      throw cursor.malformed("a metadata entry cannot be read");
    }
    write.metadata.push({ start, end, entry });
    cursor.at = end;
  }
}

function isStaleMarker(view: DataView, at: number): boolean {
  return (
    view.getInt32(at, true) === STALE_LOW_BITS && view.getInt32(at + 4, true) === STALE_HIGH_BITS
  );
}
