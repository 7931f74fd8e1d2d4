import { Flag } from "@/lib/series/series-table";
import type { Catalog } from "./catalog";
import type { Fold } from "./fold/fold";
import type { RetiredFold } from "./fold/retired-fold";
import type { Parts } from "./parts";
import type { Metric } from "./stream";

/** In members looked at: a few milliseconds, after which the waiting writes get their turn. */
const BUDGET_PER_TICK = 150_000;

/** Closes the windows that are due, as far as one tick's budget goes. */
export class Closing {
  /** Every window whose end plus delay is at or before this has been closed. */
  closedThroughMs: number;
  hasMoreDue = false;
  private budget = BUDGET_PER_TICK;

  constructor(private readonly parts: Parts) {
    this.closedThroughMs = parts.horizon.atMs - 1;
  }

  run(catalog: Catalog): this {
    for (const metric of catalog.metrics.values()) {
      if (metric.retired.length > 0) this.drain(metric);
      for (const { fold } of metric.streams.values()) {
        if (fold) this.closeDue(fold, Infinity);
      }
    }
    return this;
  }

  private closeDue(fold: Fold, lastEndMs: number): void {
    const { schedule } = fold;
    const untilMs = Math.min(this.parts.horizon.atMs - schedule.delayMs, lastEndMs + 1);
    while (schedule.nextEndMs < untilMs) {
      if (this.budget <= 0) {
        this.hasMoreDue = true;
        this.closedThroughMs = Math.min(this.closedThroughMs, schedule.closesAtMs - 1);
        return;
      }
      this.budget -= fold.closeNext(untilMs);
    }
  }

  private drain(metric: Metric): void {
    for (const retired of [...metric.retired]) {
      this.closeDue(retired.fold, retired.retiredAtMs);
      if (!retired.hasOpenWindows) this.finish(metric, retired);
    }
  }

  private finish(metric: Metric, finished: RetiredFold): void {
    finished.finish();
    metric.retired = metric.retired.filter((retired) => retired !== finished);
    for (const series of finished.fold.members.view()) {
      const isStillNeeded = metric.retired.some((retired) => retired.has(series));
      this.parts.table.setFlag(series, Flag.draining, isStillNeeded);
    }
  }
}
