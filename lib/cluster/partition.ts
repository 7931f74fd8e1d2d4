import { setImmediate as yieldToOthers } from "node:timers/promises";
import type { Logger } from "pino";
import { Milestones } from "@/lib/aggregation/milestones";
import type { AggregationTuning } from "@/lib/aggregation/options";
import type { SampleCounts } from "@/lib/aggregation/sample-counts";
import { Delivery } from "@/lib/delivery/delivery";
import type { StoreWriter } from "@/lib/delivery/store-writer";
import { describeKafkaError } from "@/lib/kafka/connection";
import type { Fetched, KafkaRecord } from "@/lib/kafka/reader";
import type { Clock } from "@/lib/time/clock";
import { MemoryQueue } from "./batch-queue";
import type { Checkpoints, Draft, Place } from "./checkpoints";
import { PartitionEngine, type PartitionState } from "./partition-engine";
import { decodeEntry } from "./records";

const MIB = 1024 * 1024;
/** With this much waiting for the store, the rest of the backlog stays in Kafka. */
export const MAX_QUEUED_BYTES = 8 * MIB;
/** With the checkpoint interval, this bounds the replay after a change of owner. */
const CHECKPOINT_LOG_BYTES = 128 * MIB;

export interface PartitionTools {
  checkpoints: Checkpoints;
  writeToStore: StoreWriter;
  tuning: AggregationTuning;
  counts: SampleCounts;
  /** Whether the group still counts on this node. */
  isOwner(): boolean;
  clock: Clock;
  logger: Logger;
}

export interface Start {
  checkpoint: (Place & { state: PartitionState }) | undefined;
  offset: number;
  /** The store has the output of every record before this one. */
  committedOffset: number;
}

/** How far the store has the output of the log. */
interface Position {
  offset: number;
  atMs: number;
  closedThroughMs: number;
}

/** A partition that this node owns: its records go to the engine, and the engine's to the store. */
export class Partition {
  readonly engine: PartitionEngine;
  readonly queue: MemoryQueue;
  readonly delivery: Delivery;
  /** The next record to read. */
  offset: number;
  delivered: Position;
  private endOffset = Infinity;
  private readonly committedOffset: number;
  private readonly milestones = new Milestones<Position>();
  private lastCheckpoint: Place | undefined;
  /** A checkpoint waits until the store has all that came before it. */
  private draft: Draft | undefined;
  private isPublishing = false;
  private draftedAtMs: number;
  private unsavedBytes = 0;
  private isClosed = false;

  constructor(
    readonly number: number,
    { checkpoint, offset, committedOffset }: Start,
    private readonly tools: PartitionTools,
  ) {
    const { clock, logger, tuning, counts } = tools;
    this.offset = offset;
    this.committedOffset = committedOffset;
    this.lastCheckpoint = checkpoint && {
      sampleOffset: checkpoint.sampleOffset,
      checkpointOffset: checkpoint.checkpointOffset,
    };
    this.draftedAtMs = clock();
    this.engine = new PartitionEngine(
      (batch) => (this.isReplaying ? this.queue.skip(batch) : this.queue.add(batch)),
      checkpoint?.state,
    );
    this.delivered = { offset, atMs: clock(), closedThroughMs: this.engine.closedThroughMs };
    this.queue = new MemoryQueue(this.engine.aggregator.nextBatchId - 1);
    this.delivery = new Delivery({
      outbox: this.queue,
      write: tools.writeToStore,
      concurrency: tuning.storeConcurrency,
      counts,
      onDelivered: () => this.noteDelivery(),
      clock,
      logger,
    });
  }

  /** It is going over records whose output an earlier owner has delivered. */
  get isReplaying(): boolean {
    return this.offset < this.committedOffset;
  }

  get wantsRecords(): boolean {
    return this.queue.queuedBytes < MAX_QUEUED_BYTES;
  }

  /** How long the oldest record that the store lacks has waited. */
  get lagMs(): number {
    const { offset, atMs } = this.delivered;
    return offset >= this.endOffset ? 0 : Math.max(0, this.tools.clock() - atMs);
  }

  async take({ records, endOffset }: Fetched): Promise<void> {
    const { engine } = this;
    this.endOffset = endOffset;
    for (const record of records) {
      this.apply(record);
      while (engine.hasMoreDue) {
        await yieldToOthers();
        engine.closeMore();
      }
      this.offset = record.offset + 1;
      this.unsavedBytes += record.value.length;
      const position = {
        offset: this.offset,
        atMs: record.atMs,
        closedThroughMs: engine.closedThroughMs,
      };
      this.milestones.expect(engine.aggregator.nextBatchId - 1, position);
    }
    if (this.isClosed) return;
    this.draftCheckpointIfDue();
    this.delivery.wake();
    this.noteDelivery();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    if (this.draft && !this.isPublishing) await this.tools.checkpoints.discard(this.draft);
    await this.delivery.stop();
  }

  private apply(record: KafkaRecord): void {
    const entry = decodeEntry(record);
    try {
      const outcome = this.engine.apply(entry, record.atMs);
      if (outcome && !this.isReplaying) this.tools.counts.countDiscards(outcome);
    } catch (error) {
      // It would fail in the same way on every node, and must not hold up the records behind it.
      const place = `Record ${record.offset} of partition ${this.number}`;
      this.tools.logger.error({ err: error }, `${place} could not be applied`);
    }
  }

  private noteDelivery(): void {
    this.delivered = this.milestones.reach(this.queue.deliveredId) ?? this.delivered;
    const { draft } = this;
    if (
      draft &&
      !this.isPublishing &&
      !this.isClosed &&
      this.delivered.offset >= draft.sampleOffset
    ) {
      void this.publish(draft);
    }
  }

  private draftCheckpointIfDue(): void {
    const { checkpoints, clock, tuning, logger } = this.tools;
    const isDue =
      this.unsavedBytes >= CHECKPOINT_LOG_BYTES ||
      clock() - this.draftedAtMs >= tuning.checkpointIntervalMs;
    if (this.draft || !isDue || this.isReplaying) return;
    this.draftedAtMs = clock();
    this.unsavedBytes = 0;
    try {
      this.draft = checkpoints.draft(this.engine.save(), this.offset);
    } catch (error) {
      logger.error({ err: error }, `No checkpoint of partition ${this.number} could be written`);
    }
  }

  private async publish(draft: Draft): Promise<void> {
    const { checkpoints, isOwner, logger } = this.tools;
    this.isPublishing = true;
    try {
      const previous = this.lastCheckpoint;
      this.lastCheckpoint = await checkpoints.publish(this.number, draft);
      // Staying one checkpoint behind, even a former owner deletes nothing that the next one needs.
      if (previous && isOwner() && !this.isClosed) {
        await checkpoints.forgetBefore(this.number, previous);
      }
    } catch (error) {
      logger.warn(
        `A checkpoint of partition ${this.number} did not go through: ${describeKafkaError(error)}`,
      );
    }
    await checkpoints.discard(draft);
    this.draft = undefined;
    this.isPublishing = false;
  }
}
