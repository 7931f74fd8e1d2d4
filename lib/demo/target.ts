import type { Series } from "@/lib/remote-write/write-request";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import type { Family } from "./company";

type Labels = Record<string, string>;

/** Traffic swells and ebbs by a quarter over this time, so that graphs have a shape. */
const TIDE_MS = 20 * MINUTE_MS;

/** The series that move together: one for a counter or a gauge, and all of a histogram's. */
interface Instrument {
  family: Family;
  level: number;
  series: Array<{ labels: Labels; value: number }>;
}

/** A simulated pod or machine. */
export class Target {
  private readonly instruments: Instrument[];
  private scrapedAtMs: number | undefined;

  constructor(labels: Labels, families: readonly Family[]) {
    this.instruments = families.flatMap((family) =>
      combinationsOf(family.labels ?? {}).map(({ own, share }) => ({
        family,
        level: family.level * share * (0.75 + Math.random() / 2),
        series: seriesOf(family, { ...labels, ...own }).map((each) => ({ labels: each, value: 0 })),
      })),
    );
  }

  scrape(nowMs: number): Series[] {
    const seconds = (nowMs - (this.scrapedAtMs ?? nowMs)) / SECOND_MS;
    const tide = 1 + Math.sin((2 * Math.PI * nowMs) / TIDE_MS) / 4;
    this.scrapedAtMs = nowMs;
    return this.instruments.flatMap((instrument) => {
      advance(instrument, instrument.level * tide * (0.9 + Math.random() / 5), seconds);
      return instrument.series.map(({ labels, value }) => ({
        labels,
        samples: [{ timestampMs: nowMs, value }],
      }));
    });
  }

  /** Its process starts again under the same name, so its counters fall to zero. */
  restart(): void {
    for (const series of this.instruments.flatMap((each) => each.series)) series.value = 0;
  }

  /** The stale markers that Prometheus sends for a target that is gone. */
  retire(nowMs: number): Series[] {
    return this.instruments.flatMap(({ series }) =>
      series.map(({ labels }) => ({
        labels,
        samples: [{ timestampMs: nowMs, value: "stale" as const }],
      })),
    );
  }
}

function combinationsOf(labels: Record<string, string[]>): Array<{ own: Labels; share: number }> {
  let combinations = [{ own: {}, share: 1 }];
  for (const [name, values] of Object.entries(labels)) {
    // In a long list, such as that of the CPUs, all values are alike.
    const shareOf = (rank: number): number => (values.length > 10 ? 1 : 1 / (rank + 1) ** 2);
    combinations = combinations.flatMap(({ own, share }) =>
      values.map((value, rank) => ({
        own: { ...own, [name]: value },
        share: share * shareOf(rank),
      })),
    );
  }
  return combinations;
}

function seriesOf({ name, buckets }: Family, labels: Labels): Labels[] {
  if (!buckets) return [{ __name__: name, ...labels }];
  return [
    { __name__: `${name}_sum`, ...labels },
    { __name__: `${name}_count`, ...labels },
    ...[...buckets, "+Inf"].map((le) => ({
      __name__: `${name}_bucket`,
      ...labels,
      le: String(le),
    })),
  ];
}

function advance({ family, series }: Instrument, level: number, seconds: number): void {
  const { type, name, buckets } = family;
  if (type === "gauge") {
    series[0].value = Math.round(level);
    return;
  }

  // One dither for all buckets keeps them in order.
  const dither = Math.random();
  const events = Math.floor(level * seconds + dither);
  if (!buckets) {
    series[0].value += name.endsWith("_seconds_total") ? level * seconds : events;
    return;
  }

  const [sum, count, ...cumulative] = series;
  const median = buckets[Math.floor(buckets.length / 2)];
  // A log-logistic distribution of shape 2, whose mean is π/2 times its median.
  sum.value += (events * median * Math.PI) / 2;
  count.value += events;
  cumulative.forEach((bucket, index) => {
    const bound = buckets[index] ?? Infinity;
    bucket.value += Math.floor(events / (1 + (median / bound) ** 2) + dither);
  });
}
