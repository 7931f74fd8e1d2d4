import type { LabelSets } from "@/lib/series/label-sets";
import type { SeriesTable } from "@/lib/series/series-table";
import type { GapLog } from "./gap-log";
import type { Horizon } from "./horizon";
import type { Output } from "./output";

/** What every part of the aggregator works on. */
export interface Parts {
  table: SeriesTable;
  labelSets: LabelSets;
  horizon: Horizon;
  output: Output;
  gapLog: GapLog;
}

/** The settings that change what a log of writes gives, and so travel in that log. */
export interface EngineSettings {
  maxActiveSeries: number;
  haClusterLabel: string;
  haReplicaLabel: string;
  haFailoverMs: number;
}
