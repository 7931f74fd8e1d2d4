import { setTimeout as sleep } from "node:timers/promises";
import { isUserError } from "@/lib/errors/user-error";
import { describeKafkaError, isKafkaError } from "@/lib/kafka/connection";
import type { KafkaReader } from "@/lib/kafka/reader";
import { SECOND_MS } from "@/lib/time/duration";
import { Partition, type PartitionTools } from "./partition";

/** Fewer and larger fetches cost less, and make larger requests to the store. */
const PATIENCE = { minBytes: 1024 * 1024, maxWaitMs: 250 };
const RETRY_MS = SECOND_MS;

interface Options extends PartitionTools {
  /** Both read `samples`. The first waits for records, and the second looks up offsets meanwhile. */
  readers: [KafkaReader, KafkaReader];
}

/** Keeps open the partitions that the group has given this node, and feeds them their records. */
export class Ownership {
  readonly partitions = new Map<number, Partition>();
  /** Why a partition is not moving, while that lasts. */
  problem: string | undefined;
  assigned: readonly number[] = [];
  private isOpening = false;
  private isStopped = false;

  constructor(private readonly options: Options) {}

  assign(numbers: readonly number[]): void {
    this.assigned = numbers;
    for (const number of this.partitions.keys()) if (!numbers.includes(number)) this.drop(number);
  }

  async run(): Promise<void> {
    while (!this.isStopped) {
      if (!this.isOpening) void this.openMissing();
      await this.readOnce().catch((error: unknown) => this.pause(error));
    }
  }

  /** The offset up to which the store has each partition's output. */
  deliveredOffsets(): Map<number, number> {
    const live = [...this.partitions.values()].filter(({ isReplaying }) => !isReplaying);
    return new Map(live.map(({ number, delivered }) => [number, delivered.offset]));
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await Promise.all([...this.partitions.values()].map((partition) => partition.close()));
  }

  private async readOnce(): Promise<void> {
    const { readers, isOwner } = this.options;
    // After a stall, others may own these partitions, and all that this node made would be repeats.
    const hungry = isOwner()
      ? [...this.partitions.values()].filter((each) => each.wantsRecords)
      : [];
    if (hungry.length === 0) return sleep(PATIENCE.maxWaitMs);

    const offsets = new Map(hungry.map(({ number, offset }) => [number, offset]));
    const fetched = await readers[0].fetch(offsets, PATIENCE).catch(async (error: unknown) => {
      if (isKafkaError(error, "OFFSET_OUT_OF_RANGE")) await this.dropOutOfRange(hungry);
      throw error;
    });
    for (const part of fetched) {
      const partition = this.partitions.get(part.partition);
      if (!partition || !hungry.includes(partition) || !isOwner()) continue;
      if (part.records.length > 0) this.sendToBack(partition);
      await partition.take(part);
    }
    if (this.partitions.size === this.assigned.length) this.problem = undefined;
  }

  /**
   * A broker fills its answer in the order of the request, and gives a batch that is over the limit
   * only to the first partition with records. In a fixed order, a busy one would starve the rest.
   */
  private sendToBack(partition: Partition): void {
    this.partitions.delete(partition.number);
    this.partitions.set(partition.number, partition);
  }

  /** Another owner has been there and left a later checkpoint, or a broker has lost its log's end. */
  private async dropOutOfRange(partitions: Partition[]): Promise<void> {
    const [, reader] = this.options.readers;
    for (const { number, offset } of partitions) {
      const firstOffset = await reader.findOffset(number, "EARLIEST");
      const endOffset = await reader.findOffset(number, "LATEST");
      if (offset < firstOffset || offset > endOffset) this.drop(number);
    }
  }

  private drop(number: number): void {
    void this.partitions.get(number)?.close();
    this.partitions.delete(number);
  }

  private async openMissing(): Promise<void> {
    this.isOpening = true;
    for (const number of this.assigned.filter((each) => !this.partitions.has(each))) {
      try {
        const partition = await this.open(number);
        if (this.assigned.includes(number) && !this.isStopped) {
          this.partitions.set(number, partition);
        }
      } catch (error) {
        await this.pause(error);
      }
    }
    this.isOpening = false;
  }

  private async open(number: number): Promise<Partition> {
    const { readers, checkpoints, logger } = this.options;
    // Read first: a checkpoint that is loaded later is never from before it.
    const firstOffset = await readers[1].findOffset(number, "EARLIEST");
    const checkpoint = await checkpoints.load(number);
    const committedOffset = await readers[1].findCommitted(number);
    const savedOffset = checkpoint?.sampleOffset ?? 0;
    if (savedOffset < firstOffset) {
      logger.error(
        `Records ${savedOffset} to ${firstOffset - 1} of partition ${number} have been deleted from Kafka ` +
          "before any checkpoint held them; going on without them",
      );
    }
    const endOffset = await readers[1].findOffset(number, "LATEST");
    if (Math.max(savedOffset, committedOffset) > endOffset) {
      logger.error(
        `Kafka has lost the records of partition ${number} from ${endOffset} on; going on without them`,
      );
    }
    const offset = Math.min(Math.max(savedOffset, firstOffset), endOffset);
    const start = { checkpoint, offset, committedOffset: Math.min(committedOffset, endOffset) };
    return new Partition(number, start, this.options);
  }

  private async pause(error: unknown): Promise<void> {
    if (this.isStopped) return;
    const cause = isUserError(error) ? error.message : describeKafkaError(error);
    const problem = `A partition cannot be read from Kafka: ${cause}`;
    if (!this.problem) this.options.logger.warn(problem);
    this.problem = problem;
    await sleep(RETRY_MS);
  }
}
