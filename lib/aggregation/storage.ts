import { join } from "node:path";
import type { Logger } from "pino";
import { Outbox } from "@/lib/delivery/outbox";
import { Checkpoints, FIRST_SEGMENT } from "@/lib/journal/checkpoints";
import type { FileFormat } from "@/lib/journal/file-header";
import { LogReader, type Damage } from "@/lib/journal/log-reader";
import { SegmentLog } from "@/lib/journal/segment-log";
import { Aggregator, type AggregatorState } from "./aggregator";
import {
  decodeRecord,
  encodeRecord,
  JOURNAL_FORMAT,
  replayRecord,
  type LogEvent,
} from "./log-record";

const CHECKPOINT_FORMAT: FileFormat = { magic: "MFCP", version: 1 };

interface Checkpoint {
  aggregator: AggregatorState;
  /** The first outbox segment with batches that came after it. */
  outboxSegment: number;
}

/** The aggregator's folder: its journal, its checkpoints and its outbox. Opening it recovers. */
export class Storage {
  readonly aggregator: Aggregator;
  readonly outbox: Outbox;
  private readonly journal: SegmentLog;
  private readonly checkpoints: Checkpoints<Checkpoint>;
  private firstUnsavedSegment: number;

  constructor(
    readonly folder: string,
    private readonly logger: Logger,
  ) {
    this.checkpoints = new Checkpoints(join(folder, "checkpoints"), CHECKPOINT_FORMAT);
    const { state, segment } = this.checkpoints.load(logger);
    this.firstUnsavedSegment = segment;
    this.journal = new SegmentLog(join(folder, "journal"), JOURNAL_FORMAT, segment);
    this.outbox = new Outbox(join(folder, "outbox"), state?.outboxSegment ?? FIRST_SEGMENT, logger);
    this.aggregator = new Aggregator((batch) => this.outbox.add(batch), state?.aggregator);
    this.replay();
    // After a power cut, the store may have batches whose records never reached the disk.
    this.aggregator.numberBatchesFrom(this.outbox.deliveredId + 1);
  }

  /** What a crash now would have to replay. */
  get unsavedBytes(): number {
    return this.journal.bytesFrom(this.firstUnsavedSegment);
  }

  /** Apply the event only once this has returned. */
  log(atMs: number, event: LogEvent): void {
    this.journal.append(encodeRecord({ atMs, nextBatchId: this.aggregator.nextBatchId, event }));
  }

  flushJournal(): Promise<void> {
    return this.journal.flush();
  }

  /** One at a time, and only while the outbox has all its batches on disk. */
  async checkpoint(): Promise<void> {
    const segment = this.journal.rotate();
    const outboxSegment = this.outbox.rotate();
    this.checkpoints.draft({ aggregator: this.aggregator.save(), outboxSegment });
    await this.outbox.flush();
    const firstNeededSegment = await this.checkpoints.commit(segment);
    this.firstUnsavedSegment = segment;
    await this.journal.removeBefore(firstNeededSegment);
  }

  close(): void {
    this.journal.rotate();
    this.outbox.close();
  }

  private replay(): void {
    const reader = new LogReader(this.journal, this.firstUnsavedSegment, (damage) =>
      this.logger.warn(describeDamage(damage)),
    );
    for (let payload = reader.next(); payload; payload = reader.next()) {
      try {
        replayRecord(this.aggregator, decodeRecord(payload));
      } catch (error) {
        // It failed in the same way when it was new, and must not keep us from starting.
        this.logger.error({ err: error }, "A record of the journal could not be applied");
      }
    }
    reader.close();
  }
}

function describeDamage({ path, offset, bytes, isTornEnd }: Damage): string {
  return isTornEnd
    ? `${path} ends in ${bytes} bytes of a torn record, as a crash leaves it; going on without ` +
        "it. Unless the power failed, it was never acknowledged, and its sender sends it again."
    : `${path} is damaged at byte ${offset}; going on without ${bytes} bytes of it. Check the disk.`;
}
