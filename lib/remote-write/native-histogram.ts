import { HistogramMessage } from "./schema";

/** Counts by bucket index, where bucket i ends at 2^(i × 2^-schema). Empty buckets are absent. */
export type Buckets = Map<number, number>;

/** A native histogram with whole counts and exponential buckets. */
export interface NativeHistogram {
  timestampMs: number;
  count: number;
  sum: number;
  schema: number;
  zeroThreshold: number;
  zeroCount: number;
  positive: Buckets;
  negative: Buckets;
}

interface Span {
  offset: number;
  length: number;
}

interface WireHistogram extends Omit<NativeHistogram, "positive" | "negative"> {
  positiveSpans: Span[];
  positiveDeltas: number[];
  negativeSpans: Span[];
  negativeDeltas: number[];
}

export function encodeHistogram({ positive, negative, ...rest }: NativeHistogram): Uint8Array {
  const { spans: positiveSpans, deltas: positiveDeltas } = toSpans(positive);
  const { spans: negativeSpans, deltas: negativeDeltas } = toSpans(negative);
  const wire: WireHistogram = {
    ...rest,
    positiveSpans,
    positiveDeltas,
    negativeSpans,
    negativeDeltas,
  };
  return HistogramMessage.encode(wire).finish();
}

export function decodeHistogram(message: Uint8Array): NativeHistogram {
  const { positiveSpans, positiveDeltas, negativeSpans, negativeDeltas, ...rest } =
    HistogramMessage.toObject(HistogramMessage.decode(message), {
      longs: Number,
      defaults: true,
    }) as WireHistogram;
  return {
    ...rest,
    positive: fromSpans(positiveSpans, positiveDeltas),
    negative: fromSpans(negativeSpans, negativeDeltas),
  };
}

/** Merges neighbouring buckets until the histogram has this coarser schema. */
export function coarsen(histogram: NativeHistogram, schema: number): NativeHistogram {
  const width = 2 ** (histogram.schema - schema);
  const merge = (buckets: Buckets): Buckets =>
    addUp([...buckets].map(([index, count]) => [Math.ceil(index / width), count]));
  return {
    ...histogram,
    schema,
    positive: merge(histogram.positive),
    negative: merge(histogram.negative),
  };
}

/** The sum of two histograms, at the later one's time and the coarser one's schema. */
export function addHistograms(earlier: NativeHistogram, later: NativeHistogram): NativeHistogram {
  const schema = Math.min(earlier.schema, later.schema);
  const [a, b] = [coarsen(earlier, schema), coarsen(later, schema)];
  return {
    ...b,
    count: a.count + b.count,
    sum: a.sum + b.sum,
    zeroCount: a.zeroCount + b.zeroCount,
    positive: addUp([...a.positive, ...b.positive]),
    negative: addUp([...a.negative, ...b.negative]),
  };
}

function addUp(counts: Array<[index: number, count: number]>): Buckets {
  const buckets: Buckets = new Map();
  for (const [index, count] of counts) buckets.set(index, (buckets.get(index) ?? 0) + count);
  return buckets;
}

function toSpans(buckets: Buckets): { spans: Span[]; deltas: number[] } {
  const spans: Span[] = [];
  const deltas: number[] = [];
  let nextIndex = 0;
  let previousCount = 0;
  for (const [index, count] of [...buckets].sort(([a], [b]) => a - b)) {
    const span = spans.at(-1);
    if (span && index === nextIndex) span.length++;
    else spans.push({ offset: index - nextIndex, length: 1 });
    deltas.push(count - previousCount);
    nextIndex = index + 1;
    previousCount = count;
  }
  return { spans, deltas };
}

function fromSpans(spans: Span[], deltas: number[]): Buckets {
  const buckets: Buckets = new Map();
  let index = 0;
  let count = 0;
  let position = 0;
  for (const { offset, length } of spans) {
    index += offset;
    for (const delta of deltas.slice(position, position + length)) {
      count += delta;
      buckets.set(index++, count);
    }
    position += length;
  }
  return buckets;
}
