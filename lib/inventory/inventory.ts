import type { MetricMetadata } from "./metadata";
import type { SeriesSet } from "./series-set";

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
