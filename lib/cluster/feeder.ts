import { setTimeout as sleep } from "node:timers/promises";
import type { EngineSettings } from "@/lib/aggregation/parts";
import { UserError } from "@/lib/errors/user-error";
import { describeKafkaError } from "@/lib/kafka/connection";
import type { KafkaWriter, NewRecord } from "@/lib/kafka/writer";
import { encodeEntry, type EncodedEntry, type LogEntry, type Replica } from "./records";
import { Splitter } from "./splitter";
import { MAX_BATCH_BYTES, type Topics } from "./topics";

/** Writes that come within this time share a request to Kafka, and a record in each partition. */
const LINGER_MS = 25;
const MAX_WAITING_BYTES = 64 * 1024 * 1024;
const MAX_HEARD_REPLICAS = 10_000;
/** Changes nothing in a partition, and so can find out whether all of them take records. */
const PROBE = encodeEntry({ kind: "heard", replicas: [] });
const TICK = encodeEntry({ kind: "tick" });

/** Puts this node's writes, ticks and plans in the partitions' logs, in batches and in order. */
export class Feeder {
  /**
   * Why Kafka did not take the last batch. Until every partition takes records again, none gets a
   * write or a tick: senders are held up for all, so the windows of all have to wait.
   */
  problem: string | undefined;
  private readonly splitter: Splitter;
  /** For every partition, ahead of anything else from this node. They wait until Kafka has them. */
  private readonly announcements: EncodedEntry[] = [];
  private readonly dueTicks = new Set<number>();
  private readonly heard = new Map<string, Replica>();
  private waitingBytes = 0;
  private lastBatch: Promise<unknown> = Promise.resolve();
  private nextBatch: Promise<void> | undefined;

  constructor(
    private readonly writer: Pick<KafkaWriter, "append">,
    private readonly topics: Pick<Topics, "samples" | "partitionCount">,
    settings: EngineSettings,
  ) {
    this.splitter = new Splitter(topics.partitionCount, settings);
  }

  /** Resolves with the number of samples once Kafka has them all. */
  async write(body: Uint8Array): Promise<number> {
    if (this.problem) throw new UserError(this.problem, 503);
    if (this.waitingBytes >= MAX_WAITING_BYTES) {
      throw new UserError("Kafka is not keeping up with this node's writes; try again", 503);
    }
    const { samples, replica } = this.splitter.add(body);
    this.waitingBytes += body.length;
    if (replica && this.heard.size < MAX_HEARD_REPLICAS) {
      this.heard.set(JSON.stringify(replica), replica);
    }
    await this.send();
    return samples;
  }

  announce(entry: LogEntry): void {
    this.announcements.push(encodeEntry(entry));
    this.sendUnawaited();
  }

  /** Tells every partition which HA replicas have written here since the last call. */
  announceReplicas(): void {
    if (this.heard.size === 0 || this.problem) return;
    this.announce({ kind: "heard", replicas: [...this.heard.values()] });
    this.heard.clear();
  }

  tick(partitions: Iterable<number>): void {
    if (!this.problem) for (const partition of partitions) this.dueTicks.add(partition);
    else if (this.announcements.length === 0) this.announcements.push(PROBE);
    this.sendUnawaited();
  }

  /** A failure shows in `problem`. */
  private sendUnawaited(): void {
    this.send().catch(() => undefined);
  }

  /** One batch is on its way at a time, and callers share the next. */
  private send(): Promise<void> {
    if (this.nextBatch) return this.nextBatch;
    const batch = Promise.all([this.lastBatch, sleep(LINGER_MS)]).then(() => this.sendBatch());
    this.nextBatch = batch;
    this.lastBatch = batch.catch(() => undefined);
    return batch;
  }

  private async sendBatch(): Promise<void> {
    const { samples: topic, partitionCount } = this.topics;
    const announced = [...this.announcements];
    const partitions = Array.from(
      { length: announced.length && partitionCount },
      (_, index) => index,
    );
    const records: NewRecord[] = [
      ...announced.flatMap((entry) => partitions.map((partition) => ({ partition, ...entry }))),
      ...this.splitter
        .take()
        .map(({ partition, body }) => ({ partition, ...encodeEntry({ kind: "write", body }) })),
      ...Array.from(this.dueTicks, (partition) => ({ partition, ...TICK })),
    ];
    this.dueTicks.clear();
    this.waitingBytes = 0;
    this.nextBatch = undefined;

    try {
      for (const request of intoRequests(records)) await this.writer.append(topic, request);
    } catch (error) {
      this.problem = `Kafka is not taking samples: ${describeKafkaError(error)}`;
      throw new UserError(this.problem, 503);
    }
    this.announcements.splice(0, announced.length);
    if (announced.length > 0) this.problem = undefined;
  }
}

function intoRequests(records: NewRecord[]): NewRecord[][] {
  const requests: NewRecord[][] = [];
  let bytes = Infinity;
  for (const record of records) {
    if (bytes + record.value.length > MAX_BATCH_BYTES / 2) {
      requests.push([]);
      bytes = 0;
    }
    requests[requests.length - 1].push(record);
    bytes += record.value.length;
  }
  return requests;
}
