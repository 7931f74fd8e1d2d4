import type { Batch, BatchQueue } from "@/lib/delivery/batch";

/** Batches on their way to the store. They need no disk, as the partition's log makes them again. */
export class MemoryQueue implements BatchQueue {
  queuedBytes = 0;
  private readonly waiting: Batch[] = [];
  private readonly underWay: Batch[] = [];

  constructor(public deliveredId: number) {}

  add(batch: Batch): void {
    this.waiting.push(batch);
    this.queuedBytes += batch.body.length;
  }

  /** For a batch that an earlier owner has delivered. Those all come before any that is added. */
  skip({ id }: Batch): void {
    this.deliveredId = id;
  }

  take(): Batch | undefined {
    const batch = this.waiting.shift();
    if (batch) this.underWay.push(batch);
    return batch;
  }

  acknowledge({ id }: Batch): void {
    while (this.underWay[0]?.id <= id) this.queuedBytes -= this.underWay.shift()?.body.length ?? 0;
    this.deliveredId = id;
  }
}
