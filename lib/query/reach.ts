import type { Duration, Selector, Subquery } from "@/lib/promql/ast";
import type { SelectorUse } from "@/lib/promql/needs";
import { TimeSet } from "./time-set";

/** When a query is evaluated. An instant query starts where it ends, and has no step. */
export interface QueryTimes {
  startMs: number;
  endMs: number;
  stepMs?: number;
}

/** Relates the times of a query to the times at which one of its selectors reads the store. */
export class Reach {
  /** How far back each reading looks: 0 for an instant selector. */
  readonly rangeMs: number;
  readonly firstMs: number;
  readonly lastMs: number;
  /** The selector, and then the subqueries around it. */
  private readonly movers: Array<Selector | Subquery>;
  /** A range or an offset is an expression, so the selector may read at any time. */
  private readonly isUnbounded: boolean;

  constructor(
    { selector, ancestors }: SelectorUse,
    private readonly times: QueryTimes,
  ) {
    this.rangeMs = lengthOf(selector.range);
    this.movers = [selector, ...ancestors.filter((node) => node.kind === "subquery")];
    this.isUnbounded = this.movers.some(
      ({ range, offset }) => typeof range === "object" || typeof offset === "object",
    );

    let { startMs: firstMs, endMs: lastMs } = times;
    for (const node of this.movers.toReversed()) {
      const pinMs = this.pinOf(node);
      firstMs = (pinMs ?? firstMs) - lengthOf(node.offset) - subqueryRangeOf(node);
      lastMs = (pinMs ?? lastMs) - lengthOf(node.offset);
    }
    this.firstMs = this.isUnbounded ? -Infinity : firstMs;
    this.lastMs = this.isUnbounded ? Infinity : lastMs;
  }

  /** From the first reading to the last. */
  get span(): TimeSet {
    return TimeSet.between(this.firstMs, this.lastMs + 1);
  }

  /** Whether the last reading moves with the end of the query. */
  get followsEnd(): boolean {
    const at = this.movers.find((node) => node.at !== undefined)?.at;
    const isInstant = this.times.stepMs === undefined;
    return !this.isUnbounded && (at === undefined || at === "end" || (at === "start" && isInstant));
  }

  /** The values of `time()` beside the selector while it reads at these times. */
  toLocalTimes(readings: TimeSet): TimeSet {
    return this.passThrough(readings, this.movers[0]);
  }

  /** The times of the query whose answer rests on a reading at these times. */
  toQueryTimes(readings: TimeSet): TimeSet {
    if (this.isUnbounded) return readings.isEmpty ? readings : TimeSet.ALWAYS;
    return this.movers.reduce((times, node) => this.passThrough(times, node), readings);
  }

  /** Whether any point of the answer rests on a reading at these times. */
  readsAt(readings: TimeSet): boolean {
    const { startMs, endMs, stepMs = 1 } = this.times;
    return this.toQueryTimes(readings).periods.some(({ fromMs, toMs }) => {
      const nextStepMs = startMs + Math.ceil(Math.max(0, fromMs - startMs) / stepMs) * stepMs;
      return nextStepMs < toMs && nextStepMs <= endMs;
    });
  }

  private passThrough(inner: TimeSet, node: Selector | Subquery): TimeSet {
    const offsetMs = lengthOf(node.offset);
    const outer = inner.shift(offsetMs, offsetMs + subqueryRangeOf(node));
    const pinMs = this.pinOf(node);
    if (pinMs === undefined) return outer;
    return outer.has(pinMs) ? TimeSet.ALWAYS : TimeSet.NEVER;
  }

  private pinOf({ at }: Selector | Subquery): number | undefined {
    if (at === "start") return this.times.startMs;
    return at === "end" ? this.times.endMs : at;
  }
}

function subqueryRangeOf(node: Selector | Subquery): number {
  return node.kind === "subquery" ? lengthOf(node.range) : 0;
}

function lengthOf(duration: Duration | undefined): number {
  return typeof duration === "number" ? duration : 0;
}
