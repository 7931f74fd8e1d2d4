import protobuf from "protobufjs";
import type { LabelPairs } from "@/lib/series/label-pairs";
import {
  STALE_HIGH_BITS,
  STALE_LOW_BITS,
  LabelTag,
  RequestTag,
  SampleTag,
  SeriesTag,
  varintLength,
} from "./wire";

const { utf8 } = protobuf.util;

const INITIAL_BYTES = 1024 * 1024;
/** Room for a field's tag and length, a whole sample, or what `LabelPairs.copyTo` overwrites. */
const SPARE_BYTES = 32;
/** Most series need two bytes for their length; `endSeries` moves those that do not. */
const USUAL_LENGTH_BYTES = 2;

/** Writes a remote write 1.0 message from bytes and numbers, making no objects. */
export class MessageWriter {
  length = 0;
  private bytes: Buffer;
  private view: DataView;
  private seriesStart = 0;

  constructor(initialBytes = INITIAL_BYTES) {
    this.bytes = Buffer.allocUnsafeSlow(initialBytes);
    this.view = new DataView(this.bytes.buffer);
  }

  /** Holds until the next write. */
  take(): Buffer {
    const message = this.bytes.subarray(0, this.length);
    this.length = 0;
    return message;
  }

  /** Appends fields that are already encoded. */
  copy(source: Buffer, start: number, end: number): void {
    this.reserve(end - start);
    this.length += source.copy(this.bytes, this.length, start, end);
  }

  beginSeries(): void {
    this.reserve(0);
    this.bytes[this.length] = RequestTag.series;
    this.length += 1 + USUAL_LENGTH_BYTES;
    this.seriesStart = this.length;
  }

  label(pairs: LabelPairs, pair: number): void {
    this.reserve(pairs.byteLengthOf(pair));
    this.length = pairs.copyTo(pair, this.view, this.length);
  }

  textLabel(name: string, value: string): void {
    const nameBytes = utf8.length(name);
    const valueBytes = utf8.length(value);
    const labelBytes = fieldLength(nameBytes) + fieldLength(valueBytes);
    this.reserve(labelBytes);
    this.beginField(SeriesTag.label, labelBytes);
    this.beginField(LabelTag.name, nameBytes);
    this.length += utf8.write(name, this.bytes, this.length);
    this.beginField(LabelTag.value, valueBytes);
    this.length += utf8.write(value, this.bytes, this.length);
  }

  sample(timestampMs: number, value: number): void {
    const valueAt = this.sampleAround(timestampMs);
    this.view.setFloat64(valueAt, value, true);
  }

  staleMarker(timestampMs: number): void {
    const valueAt = this.sampleAround(timestampMs);
    this.view.setInt32(valueAt, STALE_LOW_BITS, true);
    this.view.setInt32(valueAt + 4, STALE_HIGH_BITS, true);
  }

  /** Appends an encoded message, such as an exemplar, as a field of the series. */
  field(tag: number, message: Uint8Array): void {
    this.reserve(message.length);
    this.beginField(tag, message.length);
    this.bytes.set(message, this.length);
    this.length += message.length;
  }

  markAsDelta(): void {
    this.reserve(0);
    this.length = this.putVarint(this.putVarint(this.length, SeriesTag.delta), 1);
  }

  endSeries(): void {
    const { seriesStart } = this;
    const seriesBytes = this.length - seriesStart;
    const shift = varintLength(seriesBytes) - USUAL_LENGTH_BYTES;
    if (shift !== 0) {
      this.reserve(0);
      this.bytes.copyWithin(seriesStart + shift, seriesStart, this.length);
      this.length += shift;
    }
    this.putVarint(seriesStart - USUAL_LENGTH_BYTES, seriesBytes);
  }

  private beginField(tag: number, byteCount: number): void {
    this.bytes[this.length] = tag;
    this.length = this.putVarint(this.length + 1, byteCount);
  }

  /** Writes all of a sample but its value, and gives the value's place. */
  private sampleAround(timestampMs: number): number {
    this.reserve(0);
    const { bytes, length: start } = this;
    bytes[start] = SeriesTag.sample;
    bytes[start + 2] = SampleTag.value;
    bytes[start + 11] = SampleTag.timestamp;
    this.length = this.putVarint(start + 12, timestampMs);
    bytes[start + 1] = this.length - start - 2;
    return start + 3;
  }

  private putVarint(start: number, value: number): number {
    const { bytes } = this;
    let at = start;
    let low = value >>> 0;
    let high = Math.floor(value / 2 ** 32) >>> 0;
    while (high !== 0 || low > 0x7f) {
      bytes[at++] = (low & 0x7f) | 0x80;
      low = ((low >>> 7) | (high << 25)) >>> 0;
      high >>>= 7;
    }
    bytes[at++] = low;
    return at;
  }

  private reserve(byteCount: number): void {
    const neededBytes = this.length + byteCount + SPARE_BYTES;
    if (neededBytes <= this.bytes.length) return;
    const grown = Buffer.allocUnsafeSlow(neededBytes * 2);
    this.bytes.copy(grown, 0, 0, this.length);
    this.bytes = grown;
    this.view = new DataView(grown.buffer);
  }
}

function fieldLength(byteCount: number): number {
  return 1 + varintLength(byteCount) + byteCount;
}
