import { coarsen, encodeHistogram, type Buckets } from "@/lib/remote-write/native-histogram";
import { ExemplarMessage } from "@/lib/remote-write/schema";
import type { Series } from "@/lib/remote-write/write-request";
import {
  NO_RECORDED_VALUE,
  type Exemplar,
  type ExponentialBuckets,
  type ExponentialPoint,
  type HistogramPoint,
  type NumberPoint,
  type Point,
  type SummaryPoint,
} from "./schema";
import { labelsOf, millisecondsOf, numberOf, plainDecimal, valueOf } from "./values";

const FINEST_SCHEMA = 8;
const COARSEST_SCHEMA = -4;
/** What Prometheus gives a histogram whose own threshold is 0. */
const DEFAULT_ZERO_THRESHOLD = 1e-128;

/** One data point cannot be stored; the others of its request can. */
export class PointError extends Error {}

export interface PointContext {
  name: string;
  /** `job` and `instance`, which override a point's own attributes. */
  targetLabels: Record<string, string>;
  isDelta: boolean;
  /** How trace and span ids turn back into their hexadecimal text. */
  idEncoding: "hex" | "base64";
}

/** Turns one data point into Prometheus series. */
export class PointTranslator {
  readonly timestampMs: number;
  private readonly labels: Record<string, string>;
  private readonly isStale: boolean;

  constructor(
    private readonly context: PointContext,
    point: Point,
  ) {
    this.timestampMs = millisecondsOf(point.timeUnixNano);
    this.labels = { ...labelsOf(point.attributes), ...context.targetLabels };
    this.isStale = (point.flags & NO_RECORDED_VALUE) !== 0;
    if (context.name === "") throw new PointError("it has no name");
    if (this.timestampMs === 0) throw new PointError("a point has no time_unix_nano");
  }

  *number(point: NumberPoint): Generator<Series> {
    yield { ...this.series("", valueOf(point)), exemplars: this.encodeExemplars(point.exemplars) };
  }

  *histogram(point: HistogramPoint): Generator<Series> {
    const { bucketCounts, explicitBounds } = point;
    if (bucketCounts.length > 0 && bucketCounts.length !== explicitBounds.length + 1) {
      throw new PointError("a histogram needs one more bucket count than it has bounds");
    }
    yield this.series("_count", numberOf(point.count));
    if (point.sum !== null) yield this.series("_sum", point.sum);

    const bounds = bucketCounts.length > 0 ? explicitBounds.filter((le) => le < Infinity) : [];
    const exemplars = point.exemplars.toSorted((a, b) => valueOf(b) - valueOf(a));
    let count = 0;
    for (const [index, bound] of [...bounds, Infinity].entries()) {
      count = bound === Infinity ? numberOf(point.count) : count + numberOf(bucketCounts[index]);
      const within = exemplars.splice(exemplars.findLastIndex((one) => valueOf(one) > bound) + 1);
      const series = this.series("_bucket", count, { le: plainDecimal(bound) });
      yield { ...series, exemplars: this.encodeExemplars(within) };
    }
  }

  *exponential(point: ExponentialPoint): Generator<Series> {
    if (point.scale < COARSEST_SCHEMA) {
      throw new PointError(
        `its scale is ${point.scale}, and Prometheus takes ${COARSEST_SCHEMA} at least`,
      );
    }
    if (this.isStale) return yield this.series("", NaN);
    const histogram = {
      timestampMs: this.timestampMs,
      count: numberOf(point.count),
      sum: point.sum,
      schema: point.scale,
      zeroThreshold: point.zeroThreshold || DEFAULT_ZERO_THRESHOLD,
      zeroCount: numberOf(point.zeroCount),
      positive: bucketsOf(point.positive),
      negative: bucketsOf(point.negative),
    };
    yield {
      ...this.series("", NaN),
      samples: [],
      histograms: [encodeHistogram(coarsen(histogram, Math.min(point.scale, FINEST_SCHEMA)))],
      exemplars: this.encodeExemplars(point.exemplars),
    };
  }

  *summary(point: SummaryPoint): Generator<Series> {
    yield this.series("_count", numberOf(point.count));
    yield this.series("_sum", point.sum);
    for (const { quantile, value } of point.quantileValues) {
      yield this.series("", value, { quantile: plainDecimal(quantile) });
    }
  }

  private series(suffix: string, value: number, moreLabels?: Record<string, string>): Series {
    return {
      labels: { ...this.labels, ...moreLabels, __name__: this.context.name + suffix },
      samples: [{ timestampMs: this.timestampMs, value: this.isStale ? "stale" : value }],
      delta: this.context.isDelta,
    };
  }

  private encodeExemplars(exemplars: Exemplar[]): Uint8Array[] {
    const { idEncoding } = this.context;
    const inOrder = exemplars
      .map((exemplar) => ({ exemplar, timestamp: millisecondsOf(exemplar.timeUnixNano) }))
      .sort((a, b) => a.timestamp - b.timestamp);
    return inOrder.map(({ exemplar, timestamp }) => {
      const ids = {
        span_id: Buffer.from(exemplar.spanId).toString(idEncoding),
        trace_id: Buffer.from(exemplar.traceId).toString(idEncoding),
      };
      const all = { ...labelsOf(exemplar.filteredAttributes), ...ids };
      const labels = Object.entries(fitsExemplar(all) ? all : ids)
        .filter(([, value]) => value !== "")
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([name, value]) => ({ name, value }));
      return ExemplarMessage.encode({ labels, value: valueOf(exemplar), timestamp }).finish();
    });
  }
}

/** Prometheus refuses an exemplar with more characters of labels than this. */
function fitsExemplar(labels: Record<string, string>): boolean {
  return Object.entries(labels).flat().join("").length <= 128;
}

/** OTLP numbers a bucket by its lower bound, and Prometheus by its upper one. */
function bucketsOf(buckets: ExponentialBuckets | null): Buckets {
  const counts = (buckets?.bucketCounts ?? []).map(numberOf);
  const firstIndex = (buckets?.offset ?? 0) + 1;
  return new Map(counts.flatMap((count, at) => (count > 0 ? [[firstIndex + at, count]] : [])));
}
