import type { LabelSets } from "@/lib/series/label-sets";
import { findMetadata, type MetricMetadata } from "./metadata";
import { SeriesSet } from "./series-set";

export interface MetricInventory {
  name: string;
  /** That of the metric's family, if a sender has told us. */
  metadata: MetricMetadata | undefined;
  hasNativeHistograms: boolean;
  /** The raw series as senders write them, whatever rule applies. */
  series: SeriesSet;
}

/** The active series at one moment, by metric name. */
export type Inventory = ReadonlyMap<string, MetricInventory>;

/** The active series, each as the number of its label set. */
export interface SeriesListing {
  floats: Int32Array;
  nativeHistograms: Int32Array;
  metadata: MetricMetadata[];
}

export function assembleInventory(labelSets: LabelSets, listing: SeriesListing): Inventory {
  const namePairOf = (set: number): number => labelSets.findPair(set, "__name__");
  const setsByName = new Map<number, number[]>();
  for (const sets of [listing.floats, listing.nativeHistograms]) {
    for (const set of sets) {
      const namePair = namePairOf(set);
      const members = setsByName.get(namePair);
      if (members) members.push(set);
      else setsByName.set(namePair, [set]);
    }
  }

  const nativeNames = new Set(listing.nativeHistograms.map(namePairOf));
  const families = new Map(listing.metadata.map((entry) => [entry.family, entry]));
  const inventory = new Map<string, MetricInventory>();
  for (const [namePair, members] of setsByName) {
    const name = labelSets.pairs.valueOf(namePair);
    inventory.set(name, {
      name,
      metadata: findMetadata(name, families),
      hasNativeHistograms: nativeNames.has(namePair),
      series: new SeriesSet(labelSets, members),
    });
  }
  return inventory;
}
