import { join } from "node:path";
import type { Logger } from "pino";
import type { FileFormat } from "@/lib/journal/file-header";
import { LogReader, type LogPosition } from "@/lib/journal/log-reader";
import { SegmentLog } from "@/lib/journal/segment-log";
import type { Batch, BatchQueue } from "./batch";
import { DeliveredMark } from "./delivered-mark";

const FORMAT: FileFormat = { magic: "MFOB", version: 1 };
/** The id, the id that it comes after, and the count of samples. */
const HEADER_BYTES = 20;

interface QueuedBatch extends Batch {
  end: LogPosition;
}

/** Batches on their way to the store, on disk and in order. */
export class Outbox implements BatchQueue {
  /** Why batches are waiting in memory, while that lasts. */
  writeError: unknown;
  private readonly log: SegmentLog;
  private readonly reader: LogReader;
  private readonly mark: DeliveredMark;
  private readonly unwritten: Batch[] = [];
  private deliveredThrough: LogPosition = { segment: 0, offset: 0 };

  /** Segments from `replayedSegment` on are dropped, torn or not: the journal makes them again. */
  constructor(
    folder: string,
    replayedSegment: number,
    private readonly logger: Logger,
  ) {
    this.log = new SegmentLog(folder, FORMAT, replayedSegment);
    this.log.removeFrom(replayedSegment);
    this.mark = new DeliveredMark(join(folder, "delivered"));
    this.reader = new LogReader(this.log, 0, ({ path, offset, bytes }) => {
      logger.error(
        `${path} is damaged at byte ${offset}, so ${bytes} bytes of queued samples are lost; ` +
          "check the disk",
      );
    });
  }

  get deliveredId(): number {
    return this.mark.batchId;
  }

  get queuedBytes(): number {
    const { segment, offset } = this.deliveredThrough;
    return this.log.bytesFrom(segment) - offset;
  }

  /** Never throws: a batch that the disk refuses waits for `writeWaiting`. */
  add(batch: Batch): void {
    if (batch.id <= this.deliveredId) return;
    this.unwritten.push(batch);
    if (this.writeError === undefined) this.writeWaiting();
  }

  writeWaiting(): void {
    try {
      while (this.unwritten.length > 0) {
        this.log.append(encodeBatch(this.unwritten[0]));
        this.unwritten.shift();
      }
      this.writeError = undefined;
    } catch (error) {
      this.writeError = error;
    }
  }

  /** The next batch that has not been handed out. */
  take(): QueuedBatch | undefined {
    for (let payload = this.reader.next(); payload; payload = this.reader.next()) {
      const batch = { ...decodeBatch(payload), end: this.reader.position };
      if (batch.id > this.deliveredId) return batch;
      this.release(batch.end);
    }
    return undefined;
  }

  /** The store has this batch and all before it. */
  acknowledge({ id, end }: QueuedBatch): void {
    try {
      this.mark.moveTo(id);
    } catch (error) {
      this.logger.warn({ err: error }, "Could not note a delivery; a restart would repeat it");
    }
    this.release(end);
  }

  /** Gives the segment that holds every batch added from now on. */
  rotate(): number {
    return this.log.rotate();
  }

  flush(): Promise<void> {
    return this.log.flush();
  }

  close(): void {
    this.log.rotate();
    this.reader.close();
    this.mark.close();
  }

  private release(end: LogPosition): void {
    if (end.segment > this.deliveredThrough.segment) {
      this.log.removeBefore(end.segment).catch((error: unknown) => {
        this.logger.warn({ err: error }, "Could not delete delivered samples");
      });
    }
    this.deliveredThrough = end;
  }
}

function encodeBatch({ id, afterId, samples, body }: Batch): Uint8Array[] {
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header.writeDoubleLE(id, 0);
  header.writeDoubleLE(afterId, 8);
  header.writeUInt32LE(samples, 16);
  return [header, body];
}

function decodeBatch(payload: Buffer): Batch {
  return {
    id: payload.readDoubleLE(0),
    afterId: payload.readDoubleLE(8),
    samples: payload.readUInt32LE(16),
    body: payload.subarray(HEADER_BYTES),
  };
}
