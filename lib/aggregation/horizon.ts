import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";

/** How much of an outage senders may still fill in. */
const MAX_BACKLOG_MS = 15 * MINUTE_MS;
const MAX_CATCH_UP_MS = 5 * MINUTE_MS;
/** A catch-up is over once no sample of a backlog has come for this long. */
const QUIET_MS = 5 * SECOND_MS;
/** Senders back off for longer the longer we were away, up to about this. */
const MAX_BACKOFF_MS = MINUTE_MS;
/** Samples that were this young when an outage began may not have been sent yet. */
const SENDER_LAG_MS = 10 * SECOND_MS;
const REMEMBERED_OUTAGES = 32;

interface Outage {
  fromMs: number;
  toMs: number;
}

export interface HorizonState {
  atMs: number;
  heldUntilMs: number;
  outages: Outage[];
}

/**
 * The time by which windows close and samples are late. It follows the clock, but stands still
 * while we take no writes and while senders catch up after that: our absence is not their lateness.
 */
export class Horizon {
  atMs: number;
  /** The end of the latest outage. */
  resumedAtMs: number;
  private heldUntilMs: number;
  private readonly outages: Outage[];

  constructor(state?: HorizonState) {
    this.atMs = state?.atMs ?? -Infinity;
    this.heldUntilMs = state?.heldUntilMs ?? -Infinity;
    this.outages = state?.outages ?? [];
    this.resumedAtMs = this.outages.at(-1)?.toMs ?? -Infinity;
  }

  advance(nowMs: number): void {
    if (nowMs >= this.heldUntilMs) this.atMs = nowMs;
  }

  /** Writes are taken again, after none were since `sinceMs`. */
  resume(sinceMs: number, nowMs: number): void {
    this.outages.push({ fromMs: sinceMs, toMs: nowMs });
    if (this.outages.length > REMEMBERED_OUTAGES) this.outages.shift();
    this.resumedAtMs = nowMs;
    this.atMs = Math.max(this.atMs, nowMs - MAX_BACKLOG_MS);
    const backoffMs = Math.min(nowMs - sinceMs, MAX_BACKOFF_MS);
    this.heldUntilMs = Math.max(this.heldUntilMs, nowMs + backoffMs + QUIET_MS);
  }

  /** A sample came that only the hold let in, so its sender is still catching up. */
  extendHold(nowMs: number): void {
    if (nowMs >= this.heldUntilMs) return;
    const untilMs = Math.min(nowMs + QUIET_MS, this.resumedAtMs + MAX_CATCH_UP_MS);
    this.heldUntilMs = Math.max(this.heldUntilMs, untilMs);
  }

  /** The end of the outage that a sample of this time ran into; -Infinity if there was none. */
  outageEndFor(timestampMs: number): number {
    if (timestampMs > this.resumedAtMs) return -Infinity;
    const outage = this.outages.findLast(
      ({ fromMs, toMs }) => timestampMs >= fromMs - SENDER_LAG_MS && timestampMs <= toMs,
    );
    return outage?.toMs ?? -Infinity;
  }

  save(): HorizonState {
    return { atMs: this.atMs, heldUntilMs: this.heldUntilMs, outages: this.outages };
  }
}
