import type { SelectorUse } from "@/lib/promql/needs";
import { delayMsOf, intervalMsOf, LOOKBACK_MS } from "@/lib/rules/rule";
import type { MappingRun } from "./context";
import { formatTime, nameRule } from "./problems";
import type { QueryTimes } from "./reach";
import type { Fold } from "./regions";
import { SelectorView } from "./selector-view";

/** The latest time at which a query finds every window that it needs in the store. */
export interface RightEdge {
  metric: string;
  times: QueryTimes;
  message: string;
  /** The store trails by more than the rule's own delay explains. */
  isOverdue: boolean;
}

/** A fold whose newest stored window makes the query end earlier. */
interface Limit {
  metric: string;
  fold: Fold;
  newestMs: number;
  endMs: number;
}

/** Moves the whole query, so that both sides of a ratio are read at the same time. */
export async function findRightEdge(
  uses: SelectorUse[],
  times: QueryTimes,
  run: MappingRun,
): Promise<RightEdge | undefined> {
  const isInstant = times.stepMs === undefined;
  const limits: Limit[] = [];
  for (const use of uses) {
    const { metric, need } = use;
    if (metric === undefined || need.kind !== "aggregate") continue;
    const view = await SelectorView.of(use, metric, times, run);
    const { followsEnd, lastMs, rangeMs } = view.reach;
    // That far ahead the raw series would have no answer either.
    const isFuture = isInstant && lastMs > run.nowMs + Math.max(rangeMs, LOOKBACK_MS);
    if (!followsEnd || isFuture) continue;
    for (const awaited of view.awaitedFolds()) {
      limits.push({ ...awaited, metric, endMs: times.endMs - (lastMs - awaited.newestMs) });
    }
  }
  const limit = limits.sort((a, b) => a.endMs - b.endMs).at(0);
  if (!limit) return undefined;

  const { metric, fold, newestMs, endMs } = limit;
  const usualLagMs = intervalMsOf(fold.rule) + delayMsOf(fold.rule);
  const isOverdue = run.nowMs - newestMs > usualLagMs + LOOKBACK_MS;
  const message =
    `Metricfold: ${metric}: the answer ${isInstant ? "is as of" : "ends at"} ${formatTime(endMs)}, ` +
    `as the store has no newer output of ${nameRule(fold)}.` +
    (isOverdue ? " That output is overdue: check that Metricfold can write to the store." : "");
  return {
    metric,
    times: isInstant ? { startMs: endMs, endMs } : { ...times, endMs },
    message,
    isOverdue,
  };
}
