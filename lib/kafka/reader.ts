import { Consumer, FetchIsolationLevels, ListOffsetTimestamps } from "@platformatic/kafka";
import type { RecordsBatch } from "@platformatic/kafka";
import { clientOptionsOf, Renewable } from "./connection";
import type { KafkaSettings } from "./settings";

const MIB = 1024 * 1024;
const BYTES_PER_FETCH = 16 * MIB;
const BYTES_PER_PARTITION = 2 * MIB;
const ANY_EPOCH = -1;

export interface KafkaRecord {
  offset: number;
  /** When the broker appended it, in a topic that is set to say so. */
  atMs: number;
  key: Buffer | null;
  value: Buffer;
}

export interface Fetched {
  partition: number;
  records: KafkaRecord[];
  /** Where the next record will go. */
  endOffset: number;
}

/** A fetch is answered once the brokers have this much, or after this long. */
export interface Patience {
  minBytes: number;
  maxWaitMs: number;
}

/** Reads one topic at given offsets. It has connections of its own, as a fetch holds one up. */
export class KafkaReader {
  private readonly consumer: Renewable<Consumer>;

  constructor(
    settings: KafkaSettings,
    private readonly topic: string,
  ) {
    const options = { ...clientOptionsOf(settings), groupId: settings.prefix };
    const isolationLevel = FetchIsolationLevels.READ_UNCOMMITTED;
    this.consumer = new Renewable(() => new Consumer({ ...options, isolationLevel }));
  }

  /** Where a partition's records begin, or where the next will go. */
  findOffset(partition: number, edge: "EARLIEST" | "LATEST"): Promise<number> {
    const { topic } = this;
    return this.consumer.use(async (consumer) => {
      const offsets = await consumer.listOffsets({
        topics: [topic],
        partitions: { [topic]: [partition] },
        timestamp: ListOffsetTimestamps[edge],
      });
      return Number(offsets.get(topic)?.[partition]);
    });
  }

  /** The offset that the consumer group has committed, or -1. */
  findCommitted(partition: number): Promise<number> {
    const { topic } = this;
    return this.consumer.use(async (consumer) => {
      const topics = [{ topic, partitions: [partition] }];
      return Number((await consumer.listCommittedOffsets({ topics })).get(topic)?.[partition]);
    });
  }

  /** Takes the next offset to read by partition. */
  fetch(offsets: ReadonlyMap<number, number>, patience: Patience): Promise<Fetched[]> {
    return this.consumer.use(async (consumer) => {
      const topic = (await consumer.metadata({ topics: [this.topic] })).topics.get(this.topic);
      if (!topic) throw new Error(`the topic ${this.topic} does not exist`);
      const leaderOf = ([partition]: [number, number]): number =>
        topic.partitions[partition].leader;

      const fetches = [...new Set([...offsets].map(leaderOf))].map((node) => {
        const partitions = [...offsets]
          .filter((entry) => leaderOf(entry) === node)
          .map(([partition, offset]) => ({
            partition,
            fetchOffset: BigInt(offset),
            partitionMaxBytes: BYTES_PER_PARTITION,
            currentLeaderEpoch: ANY_EPOCH,
            lastFetchedEpoch: ANY_EPOCH,
          }));
        return consumer.fetch({
          node,
          topics: [{ topicId: topic.id, partitions }],
          minBytes: patience.minBytes,
          maxWaitTime: patience.maxWaitMs,
          maxBytes: BYTES_PER_FETCH,
        });
      });
      return (await Promise.all(fetches))
        .flatMap(({ responses }) => responses.flatMap(({ partitions }) => partitions))
        .map(({ partitionIndex: partition, records = [], highWatermark }) => ({
          partition,
          // A batch comes whole, even if the offset is in its middle.
          records: records
            .flatMap(recordsOf)
            .filter(({ offset }) => offset >= (offsets.get(partition) ?? 0)),
          endOffset: Number(highWatermark),
        }));
    });
  }

  close(): void {
    this.consumer.close();
  }
}

function recordsOf({ firstOffset, maxTimestamp, records }: RecordsBatch): KafkaRecord[] {
  const [first, atMs] = [Number(firstOffset), Number(maxTimestamp)];
  return records.map(({ offsetDelta, key, value }) => {
    return { offset: first + offsetDelta, atMs, key, value: value ?? Buffer.alloc(0) };
  });
}
