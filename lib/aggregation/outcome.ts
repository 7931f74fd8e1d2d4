/** The sender is told of these, with a status that it does not retry. */
export const REFUSAL_REASONS = [
  "forwarded-samples-too-old",
  "too-far-in-future",
  "invalid-labels",
  "series-limit",
] as const;

export const DISCARD_REASONS = [
  ...REFUSAL_REASONS,
  "replayed-or-out-of-order",
  "ha-standby",
  "dropped-by-rule",
  "store-rejected",
] as const;

export type RefusalReason = (typeof REFUSAL_REASONS)[number];
export type DiscardReason = (typeof DISCARD_REASONS)[number];

/** What became of one write. Counts are of samples, where a native histogram is one sample. */
export class WriteOutcome {
  readonly discarded = new Map<DiscardReason, number>();
  refused = 0;
  refusedHistograms = 0;
  /** The first refusal of each reason, in words. */
  private readonly examples = new Map<RefusalReason, string>();

  constructor(readonly received: number) {}

  discard(reason: DiscardReason, count: number): void {
    this.discarded.set(reason, (this.discarded.get(reason) ?? 0) + count);
  }

  refuse(reason: RefusalReason, count: number, describe: () => string): void {
    this.discard(reason, count);
    this.refused += count;
    if (!this.examples.has(reason)) this.examples.set(reason, describe());
  }

  /** For the sender's log; undefined if nothing was refused. */
  complaint(): string | undefined {
    if (this.examples.size === 0) return undefined;
    const causes = [...this.examples].map(
      ([reason, example]) => `${reason} (${this.discarded.get(reason)}): ${example}`,
    );
    const summary = `Refused ${this.refused} of ${this.received} samples and kept the rest.`;
    return [...causes, summary].join("\n");
  }
}
