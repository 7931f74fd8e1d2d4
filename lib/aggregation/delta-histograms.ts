import {
  addHistograms,
  coarsen,
  decodeHistogram,
  encodeHistogram,
  type NativeHistogram,
} from "@/lib/remote-write/native-histogram";

/** Totals only gain buckets, so past this they lose resolution, as OpenTelemetry's own do. */
const MAX_BUCKETS = 320;
const COARSEST_SCHEMA = -4;

/** By series. */
export type DeltaHistogramsState = Map<number, NativeHistogram>;

/** Makes native histograms that are sent as deltas cumulative. */
export class DeltaHistograms {
  constructor(private readonly totals: DeltaHistogramsState = new Map()) {}

  /** The total after each delta, less those that are replayed or out of order. */
  accumulate(series: number, deltas: readonly Uint8Array[]): Uint8Array[] {
    const cumulative: Uint8Array[] = [];
    for (const delta of deltas.flatMap(decodeIfValid)) {
      const previous = this.totals.get(series);
      if (previous && delta.timestampMs <= previous.timestampMs) continue;

      // Counts under different zero thresholds cannot be added, so the total starts again.
      const goesOn = previous?.zeroThreshold === delta.zeroThreshold;
      let total = goesOn ? addHistograms(previous, delta) : delta;
      while (bucketCountOf(total) > MAX_BUCKETS && total.schema > COARSEST_SCHEMA) {
        total = coarsen(total, total.schema - 1);
      }
      this.totals.set(series, total);
      cumulative.push(encodeHistogram(total));
    }
    return cumulative;
  }

  forget(series: number): void {
    this.totals.delete(series);
  }

  save(): DeltaHistogramsState {
    return this.totals;
  }
}

function bucketCountOf({ positive, negative }: NativeHistogram): number {
  return positive.size + negative.size;
}

/** A record in the journal must never throw, and a sender could set our delta field itself. */
function decodeIfValid(message: Uint8Array): NativeHistogram[] {
  try {
    const histogram = decodeHistogram(message);
    return histogram.schema >= COARSEST_SCHEMA && histogram.schema <= 8 ? [histogram] : [];
  } catch {
    return [];
  }
}
