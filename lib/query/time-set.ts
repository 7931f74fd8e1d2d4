/** Whole milliseconds from `fromMs` up to, but not including, `toMs`. Either may be infinite. */
export interface Period {
  fromMs: number;
  toMs: number;
}

/** Any set of instants, held as sorted periods that do not touch. */
export class TimeSet {
  static readonly NEVER = new TimeSet([]);
  static readonly ALWAYS = TimeSet.between(-Infinity, Infinity);

  private constructor(readonly periods: readonly Period[]) {}

  static between(fromMs: number, toMs: number): TimeSet {
    return TimeSet.of([{ fromMs, toMs }]);
  }

  static of(periods: readonly Period[]): TimeSet {
    const merged: Period[] = [];
    const filled = periods.filter(({ fromMs, toMs }) => fromMs < toMs);
    for (const { fromMs, toMs } of filled.sort((a, b) => (a.fromMs < b.fromMs ? -1 : 1))) {
      const last = merged.at(-1);
      if (last && fromMs <= last.toMs) last.toMs = Math.max(last.toMs, toMs);
      else merged.push({ fromMs, toMs });
    }
    return new TimeSet(merged);
  }

  static union(sets: readonly TimeSet[]): TimeSet {
    return TimeSet.of(sets.flatMap(({ periods }) => periods));
  }

  get isEmpty(): boolean {
    return this.periods.length === 0;
  }

  has(timeMs: number): boolean {
    return this.periods.some(({ fromMs, toMs }) => fromMs <= timeMs && timeMs < toMs);
  }

  covers(other: TimeSet): boolean {
    return other.minus(this).isEmpty;
  }

  minus(other: TimeSet): TimeSet {
    return TimeSet.union([this.complement(), other]).complement();
  }

  intersect(other: TimeSet): TimeSet {
    return this.minus(other.complement());
  }

  /** Moves the start and the end of each period. */
  shift(fromByMs: number, toByMs = fromByMs): TimeSet {
    return TimeSet.of(
      this.periods.map(({ fromMs, toMs }) => ({ fromMs: fromMs + fromByMs, toMs: toMs + toByMs })),
    );
  }

  private complement(): TimeSet {
    const starts = [-Infinity, ...this.periods.map(({ toMs }) => toMs)];
    return TimeSet.of(
      starts.map((fromMs, index) => ({ fromMs, toMs: this.periods[index]?.fromMs ?? Infinity })),
    );
  }
}
