import { newestWindowEndMs, type Progress } from "@/lib/aggregation/reports";
import { intervalMsOf, LOOKBACK_MS } from "@/lib/rules/rule";
import type { Reach } from "./reach";
import type { Fold, Region } from "./regions";
import { TimeSet } from "./time-set";

/** When each stored form of a metric fills the whole window of one selector's reading. */
export class Coverage {
  constructor(
    private readonly metric: string,
    private readonly reach: Reach,
    private readonly progress: Progress,
  ) {}

  ofRaw({ storesRaw }: Region): TimeSet {
    const { rangeMs, span } = this.reach;
    // The sample stamped with the change itself may hold an older value, so a range starts after it.
    return storesRaw.shift(rangeMs > 0 ? rangeMs + 1 : 0, 0).intersect(span);
  }

  /** When a reading may find some raw samples, be they whole or not. */
  tracesOfRaw({ storesRaw }: Region): TimeSet {
    // Raw series resume with their latest sample, which is older than the change. And they end late
    // for a sender whose clock runs ahead.
    return storesRaw
      .shift(-LOOKBACK_MS, this.reach.rangeMs + LOOKBACK_MS)
      .intersect(this.reach.span);
  }

  ofFold(fold: Fold): TimeSet {
    return TimeSet.between(firstWindowEndMs(fold) + this.reach.rangeMs, fold.toMs)
      .intersect(this.reach.span)
      .minus(TimeSet.union([this.gapsOf(fold), this.awaitedOf(fold)]));
  }

  /** When a reading's window holds one that the aggregator left out. */
  gapsOf(fold: Fold): TimeSet {
    const gaps = this.progress.gaps.filter(({ metric }) => (metric ?? this.metric) === this.metric);
    return TimeSet.of(gaps.map(({ fromMs, toMs }) => ({ fromMs, toMs: toMs + 1 })))
      .intersect(lifeOf(fold))
      .shift(0, intervalMsOf(fold.rule) - 1 + this.reach.rangeMs)
      .intersect(lifeOf(fold));
  }

  /** When a reading needs a window that the store has not received. */
  awaitedOf(fold: Fold): TimeSet {
    const newestMs = this.newestMsOf(fold);
    const isComplete = newestMs + intervalMsOf(fold.rule) > fold.toMs;
    return isComplete
      ? TimeSet.NEVER
      : TimeSet.between(newestMs + 1, Infinity).intersect(lifeOf(fold));
  }

  hasStoredOutput(fold: Fold): boolean {
    return firstWindowEndMs(fold) <= Math.min(this.newestMsOf(fold), fold.toMs);
  }

  newestMsOf({ rule }: Fold): number {
    return newestWindowEndMs(rule, this.progress.publishedThroughMs);
  }
}

export function lifeOf({ fromMs, toMs }: Pick<Fold, "fromMs" | "toMs">): TimeSet {
  return TimeSet.between(fromMs, toMs);
}

function firstWindowEndMs({ rule, fromMs }: Fold): number {
  const intervalMs = intervalMsOf(rule);
  return (Math.floor(fromMs / intervalMs) + 1) * intervalMs;
}
