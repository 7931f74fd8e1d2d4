import type { MetricMetadata } from "@/lib/inventory/metadata";
import { decodeWrite, encodeWrite, type Series } from "@/lib/remote-write/write-request";

/** Sends a body until the store has an answer. Gives the store's reason if it is a rejection. */
export type Send = (body: Uint8Array) => Promise<string | undefined>;

/** One sample, histogram, exemplar or metadata entry. */
type Item = { series: Series } | { metadata: MetricMetadata };

export interface Losses {
  samples: number;
  /** The first sample that was rejected, and why. */
  example: { labels: Record<string, string>; reason: string } | undefined;
}

/**
 * Delivers what it can of a rejected body. Prometheus rolls a whole request back for one bad sample,
 * so the body is halved until each bad sample is alone.
 */
export async function salvage(body: Uint8Array, reason: string, send: Send): Promise<Losses> {
  const losses: Losses = { samples: 0, example: undefined };
  // The store's lower bound is the same for every series, so one refusal speaks for all older samples.
  let outOfBoundsMs = -Infinity;

  function lose(item: Item, why: string): void {
    if (!("series" in item) || item.series.exemplars) return;
    losses.samples++;
    losses.example ??= { labels: item.series.labels, reason: why };
    if (why.includes("out of bounds") && item.series.samples.length > 0) {
      outOfBoundsMs = Math.max(outOfBoundsMs, timestampOf(item));
    }
  }

  async function split(items: Item[], why: string): Promise<void> {
    if (items.length <= 1) return items.forEach((item) => lose(item, why));
    const middle = Math.ceil(items.length / 2);
    for (const half of [items.slice(0, middle), items.slice(middle)]) {
      const hopeful = half.filter((item) => timestampOf(item) > outOfBoundsMs);
      losses.samples += half.length - hopeful.length;
      const rejection = hopeful.length > 0 ? await send(bodyOf(hopeful)) : undefined;
      if (rejection !== undefined) await split(hopeful, rejection);
    }
  }

  await split(itemsOf(body), reason);
  return losses;
}

function itemsOf(body: Uint8Array): Item[] {
  const { series, metadata } = decodeWrite(body);
  const singles = series.flatMap(
    ({ labels, samples, histograms = [], exemplars = [] }): Series[] => [
      ...samples.map((sample) => ({ labels, samples: [sample] })),
      ...histograms.map((histogram) => ({ labels, samples: [], histograms: [histogram] })),
      ...exemplars.map((exemplar) => ({ labels, samples: [], exemplars: [exemplar] })),
    ],
  );
  return [
    ...singles.map((one) => ({ series: one })),
    ...metadata.map((one) => ({ metadata: one })),
  ];
}

function bodyOf(items: Item[]): Uint8Array {
  return encodeWrite({
    series: items.flatMap((item) => ("series" in item ? [item.series] : [])),
    metadata: items.flatMap((item) => ("metadata" in item ? [item.metadata] : [])),
  });
}

function timestampOf(item: Item): number {
  return ("series" in item ? item.series.samples[0]?.timestampMs : undefined) ?? Infinity;
}
