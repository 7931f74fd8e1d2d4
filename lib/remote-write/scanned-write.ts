import type { MetricMetadata } from "@/lib/inventory/metadata";
import { FINGERPRINT_INTS } from "./kernel";

/** What a series entry holds besides labels and samples. */
export enum Extra {
  exemplars = 1,
  histograms = 2,
  delta = 4,
}

/**
 * Where the parts of a write request are in its bytes. An entry is one TimeSeries message; a series
 * may have several. The scanner fills the same object for each request, so keep nothing of it.
 */
export class ScannedWrite {
  /** The request as it was sent, compressed. */
  body: Uint8Array = new Uint8Array(0);
  bytes: Buffer = Buffer.alloc(0);
  view: DataView = new DataView(this.bytes.buffer);

  entryCount = 0;
  /** By entry: the whole field, and within it the run of labels. */
  starts = new Int32Array(0);
  ends = new Int32Array(0);
  labelStarts = new Int32Array(0);
  labelEnds = new Int32Array(0);
  fingerprints = new Int32Array(0);
  /** For the reader to note what each fingerprint led to. */
  rows = new Int32Array(0);
  extras = new Int32Array(0);
  histogramCounts = new Int32Array(0);
  /** An entry's samples are those from its own first to the next entry's. */
  firstSamples = new Int32Array(1);

  sampleCount = 0;
  timestampsMs = new Float64Array(0);
  values = new Float64Array(0);
  /** 1 for a stale marker, whose bits JavaScript would not keep. */
  staleFlags = new Uint8Array(0);

  histogramCount = 0;
  metadata: Array<{ start: number; end: number; entry: MetricMetadata }> = [];

  growEntries(): void {
    const capacity = Math.max(4096, this.starts.length * 2);
    this.starts = copyInto(new Int32Array(capacity), this.starts);
    this.ends = copyInto(new Int32Array(capacity), this.ends);
    this.labelStarts = copyInto(new Int32Array(capacity), this.labelStarts);
    this.labelEnds = copyInto(new Int32Array(capacity), this.labelEnds);
    this.fingerprints = copyInto(new Int32Array(capacity * FINGERPRINT_INTS), this.fingerprints);
    this.rows = new Int32Array(capacity);
    this.extras = copyInto(new Int32Array(capacity), this.extras);
    this.histogramCounts = copyInto(new Int32Array(capacity), this.histogramCounts);
    this.firstSamples = copyInto(new Int32Array(capacity + 1), this.firstSamples);
  }

  growSamples(): void {
    const capacity = Math.max(4096, this.values.length * 2);
    this.timestampsMs = copyInto(new Float64Array(capacity), this.timestampsMs);
    this.values = copyInto(new Float64Array(capacity), this.values);
    this.staleFlags = copyInto(new Uint8Array(capacity), this.staleFlags);
  }

  /** Native histograms count too. */
  sampleCountOf(entry: number): number {
    return this.firstSamples[entry + 1] - this.firstSamples[entry] + this.histogramCounts[entry];
  }

  /** Marks a sample as not for the store. */
  withdraw(sample: number): void {
    this.timestampsMs[sample] = NaN;
  }

  isKept(sample: number): boolean {
    return !Number.isNaN(this.timestampsMs[sample]);
  }

  /** The TimeSeries message of an entry, for the rare paths that decode it. */
  messageOf(entry: number): Buffer {
    return this.bytes.subarray(this.labelStarts[entry], this.ends[entry]);
  }
}

function copyInto<Values extends Int32Array | Float64Array | Uint8Array>(
  target: Values,
  source: Values,
): Values {
  target.set(source);
  return target;
}
