import type { Batch } from "@/lib/delivery/batch";
import { decodeWrite, type Sample, type Series } from "@/lib/remote-write/write-request";
import { AGGREGATION_LABEL } from "@/lib/rules/markers";
import { LOOKBACK_MS } from "@/lib/rules/rule";

export interface StoredSeries extends Required<Omit<Series, "delta">> {
  lastBatchId: number;
}

export function keyOf(labels: Record<string, string>): string {
  return JSON.stringify(Object.entries(labels).sort());
}

/** Keeps batches as a store would, and throws at output that a store could reject or reorder. */
export class ModelStore {
  readonly series = new Map<string, StoredSeries>();

  add(batch: Batch): void {
    let samples = 0;
    for (const sent of decodeWrite(batch.body).series) {
      const key = keyOf(sent.labels);
      const empty = { samples: [], exemplars: [], histograms: [], lastBatchId: 0 };
      const stored = this.series.get(key) ?? { labels: sent.labels, ...empty };
      this.series.set(key, stored);
      if (stored.lastBatchId !== batch.id && stored.lastBatchId > batch.afterId) {
        throw new Error(`Batch ${batch.id} may overtake batch ${stored.lastBatchId} with ${key}`);
      }
      stored.lastBatchId = batch.id;
      stored.exemplars.push(...(sent.exemplars ?? []));
      stored.histograms.push(...(sent.histograms ?? []));
      for (const sample of sent.samples) append(stored, sample);
      samples += sent.samples.length + (sent.histograms?.length ?? 0);
    }
    if (samples !== batch.samples) throw new Error(`${samples} samples, not ${batch.samples}`);
  }

  select(labels: Record<string, string>): StoredSeries[] {
    return [...this.series.values()].filter((series) =>
      Object.entries(labels).every(([name, value]) => (series.labels[name] ?? "") === value),
    );
  }
}

/** What an instant selector gives. */
export function valueAt(samples: Sample[], timeMs: number): number | undefined {
  const latest = samples.findLast((sample) => sample.timestampMs <= timeMs);
  if (!latest || latest.value === "stale") return undefined;
  return timeMs - latest.timestampMs < LOOKBACK_MS ? latest.value : undefined;
}

function append(series: StoredSeries, sample: Sample): void {
  if (sample.timestampMs > (series.samples.at(-1)?.timestampMs ?? -Infinity)) {
    series.samples.push(sample);
  } else if (AGGREGATION_LABEL in series.labels) {
    throw new Error(`${keyOf(series.labels)} is out of order at ${sample.timestampMs}`);
  }
}
