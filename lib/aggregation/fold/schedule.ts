export interface ScheduleState {
  intervalMs: number;
  delayMs: number;
  /** The first window ends after this. */
  startsAfterMs: number;
  nextEndMs: number;
  closedThroughMs: number;
  /** The end of the last closed window, if that one was published or had nothing to publish. */
  publishedEndMs: number | undefined;
  /** Windows that end in this span, less its last instant, lack samples. */
  incompleteFromMs: number;
  incompleteToMs: number;
}

/** Which of a fold's windows are open, due or known to be incomplete. */
export class Schedule implements ScheduleState {
  readonly intervalMs: number;
  readonly startsAfterMs: number;
  delayMs: number;
  nextEndMs: number;
  closedThroughMs: number;
  publishedEndMs: number | undefined;
  incompleteFromMs: number;
  incompleteToMs: number;

  constructor(state: ScheduleState) {
    this.intervalMs = state.intervalMs;
    this.startsAfterMs = state.startsAfterMs;
    this.delayMs = state.delayMs;
    this.nextEndMs = state.nextEndMs;
    this.closedThroughMs = state.closedThroughMs;
    this.publishedEndMs = state.publishedEndMs;
    this.incompleteFromMs = state.incompleteFromMs;
    this.incompleteToMs = state.incompleteToMs;
  }

  /** Begins with the first window after `startsAfterMs` that the horizon has not yet closed. */
  static begin(
    timing: Pick<ScheduleState, "intervalMs" | "delayMs" | "startsAfterMs">,
    horizonMs: number,
  ): ScheduleState {
    const { intervalMs, delayMs, startsAfterMs } = timing;
    const nextEndMs =
      Math.ceil(Math.max(horizonMs - delayMs, startsAfterMs + 1) / intervalMs) * intervalMs;
    const previousEndMs = nextEndMs - intervalMs;
    return {
      ...timing,
      nextEndMs,
      closedThroughMs: -Infinity,
      publishedEndMs: previousEndMs > startsAfterMs ? previousEndMs : undefined,
      incompleteFromMs: Infinity,
      incompleteToMs: -Infinity,
    };
  }

  /** The window is due once the horizon has passed this. */
  get closesAtMs(): number {
    return this.nextEndMs + this.delayMs;
  }

  /** The position among the open windows of the first that ends at or after this time. */
  positionOf(timestampMs: number): number {
    const aheadMs = timestampMs - this.nextEndMs;
    return aheadMs <= 0 ? 0 : Math.ceil(aheadMs / this.intervalMs);
  }

  markIncomplete(fromMs: number, toMs: number): void {
    if (toMs <= Math.max(fromMs, this.nextEndMs)) return;
    const hasOpenSpan = this.incompleteToMs > this.nextEndMs;
    this.incompleteFromMs = hasOpenSpan ? Math.min(this.incompleteFromMs, fromMs) : fromMs;
    this.incompleteToMs = Math.max(this.incompleteToMs, toMs);
  }

  /** How many windows in a row, from the next on and ending before `untilMs`, are incomplete. */
  countIncomplete(untilMs: number): number {
    if (this.nextEndMs < this.incompleteFromMs) return 0;
    return this.positionOf(Math.min(this.incompleteToMs, untilMs));
  }

  close(count: number, wasPublished: boolean): void {
    this.nextEndMs += count * this.intervalMs;
    this.closedThroughMs = this.nextEndMs - this.intervalMs;
    this.publishedEndMs = wasPublished ? this.closedThroughMs : undefined;
  }

  save(): ScheduleState {
    return { ...this };
  }
}
