/** Past this, which takes a long outage of the store, the newest milestone is moved instead. */
const MAX_MILESTONES = 10_000;

/** Works out which windows the store has, from which batches it has. */
export class ProgressTracker {
  /** Undefined until the store has all that was queued at start-up. */
  publishedThroughMs: number | undefined;
  private readonly milestones: Array<{ batchId: number; throughMs: number }> = [];

  /** The windows closed by this time are all in batches up to this one. */
  expect(batchId: number, throughMs: number): void {
    const { milestones } = this;
    if (milestones.at(-1)?.batchId === batchId || milestones.length >= MAX_MILESTONES)
      milestones.pop();
    milestones.push({ batchId, throughMs });
  }

  /** Says whether that has moved `publishedThroughMs` on. */
  deliver(batchId: number): boolean {
    const before = this.publishedThroughMs;
    while (this.milestones.length > 0 && this.milestones[0].batchId <= batchId) {
      const [{ throughMs }] = this.milestones.splice(0, 1);
      this.publishedThroughMs = Math.max(this.publishedThroughMs ?? -Infinity, throughMs);
    }
    return this.publishedThroughMs !== before;
  }
}
