import { DISCARD_REASONS, type DiscardReason, type WriteOutcome } from "./outcome";

/** Totals since a worker started. */
export interface SampleTotals {
  samplesReceived: number;
  samplesDelivered: number;
  samplesDiscarded: Record<string, number>;
}

/** What became of the samples that one worker handled. */
export class SampleCounts {
  received = 0;
  delivered = 0;
  rejected = 0;
  private readonly discarded = new Map<DiscardReason, number>();

  countDiscards({ discarded }: WriteOutcome): void {
    for (const [reason, count] of discarded) {
      this.discarded.set(reason, (this.discarded.get(reason) ?? 0) + count);
    }
  }

  totals(): SampleTotals {
    this.discarded.set("store-rejected", this.rejected);
    return {
      samplesReceived: this.received,
      samplesDelivered: this.delivered,
      samplesDiscarded: byReason((reason) => this.discarded.get(reason) ?? 0),
    };
  }
}

export function addTotals(all: readonly SampleTotals[]): SampleTotals {
  const sum = (countOf: (totals: SampleTotals) => number): number =>
    all.reduce((total, each) => total + countOf(each), 0);
  return {
    samplesReceived: sum(({ samplesReceived }) => samplesReceived),
    samplesDelivered: sum(({ samplesDelivered }) => samplesDelivered),
    samplesDiscarded: byReason((reason) => sum(({ samplesDiscarded }) => samplesDiscarded[reason])),
  };
}

function byReason(countOf: (reason: DiscardReason) => number): Record<string, number> {
  return Object.fromEntries(DISCARD_REASONS.map((reason) => [reason, countOf(reason)]));
}
