import type { PlanIndex } from "@/lib/rules/plan";
import type { Rule } from "@/lib/rules/rule";
import { Flag } from "@/lib/series/series-table";
import type { Fold } from "./fold/fold";
import type { RetiredFold } from "./fold/retired-fold";

export interface Metric {
  name: string;
  /** The pair of its `__name__` label. */
  namePair: number;
  /** By segment. */
  streams: Map<string, Stream>;
  /** Oldest first. */
  retired: RetiredFold[];
  /** When the segments last changed. Earlier windows belong to the folds of the old segments. */
  resegmentedAtMs: number;
  /** When raw series of it last got stale markers from us. */
  rawEndedAtMs: number;
}

export interface StreamCounts {
  /** Its rows in the series table, ended series too. */
  series: number;
  floats: number;
  natives: number;
}

/** The series of one metric in one segment. They all have the same rule. */
export class Stream {
  /** The rule in force, and the segment whose rule set holds it. */
  ruling: { rule: Rule; ownerId: string } | undefined = undefined;
  storesRaw = true;
  /** Native histograms cannot be folded, so only a rule that drops them keeps them from the store. */
  storesNatives = true;
  fold: Fold | undefined = undefined;

  constructor(
    readonly id: number,
    readonly metric: Metric,
    readonly segmentId: string,
    readonly counts: StreamCounts = { series: 0, floats: 0, natives: 0 },
  ) {}

  readRule(planIndex: PlanIndex): void {
    const { name } = this.metric;
    this.ruling = planIndex.ruleFor(name, this.segmentId);
    this.storesRaw = planIndex.treatmentOf(name, this.segmentId).storesRaw;
    this.storesNatives = !this.ruling?.rule.drop;
  }

  /** Counts a series with these flags in (1) or out (-1) of the active ones. */
  countActive(flags: number, change: 1 | -1): void {
    if (flags & Flag.live) this.counts.floats += change;
    if (flags & Flag.native) this.counts.natives += change;
  }
}

/**
 * A successor may write the same series as a retired fold, so it must not close a window first.
 * Samples later than the successor's delay are refused anyway.
 */
export function hurryRetiredFolds({ retired, streams }: Metric): void {
  for (const { fold, retiredAtMs } of retired) {
    for (const other of [...retired, ...streams.values()]) {
      const schedule = other.fold?.schedule;
      if (!schedule || schedule.startsAfterMs < retiredAtMs) continue;
      fold.schedule.delayMs = Math.min(fold.schedule.delayMs, schedule.delayMs);
    }
  }
}
