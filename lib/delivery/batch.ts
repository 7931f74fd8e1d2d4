/** One request's worth of output for the store. */
export interface Batch {
  /** Rises with each batch, and is the same when the journal is replayed. */
  id: number;
  /** The store must have every batch up to this one first, as they may share a series. */
  afterId: number;
  samples: number;
  /** Remote write 1.0, compressed. */
  body: Uint8Array;
}

/** Batches that wait for the store, oldest first. */
export interface BatchQueue {
  /** The next batch that has not been handed out. */
  take(): Batch | undefined;
  /** The store has this batch, which `take` gave, and all before it. */
  acknowledge(batch: Batch): void;
}
