import { setTimeout as sleep } from "node:timers/promises";
import { Consumer, type GroupPartitionsAssigner } from "@platformatic/kafka";
import type { Logger } from "pino";
import type { Clock } from "@/lib/time/clock";
import { SECOND_MS } from "@/lib/time/duration";
import { within } from "@/lib/time/within";
import { assignPartitions } from "./assignment";
import { clientOptionsOf, describeKafkaError, REQUEST_TIMEOUT_MS } from "./connection";
import type { KafkaSettings } from "./settings";

const HEARTBEAT_MS = SECOND_MS;
const LEAVE_MS = 2 * SECOND_MS;

interface Options {
  settings: KafkaSettings;
  topic: string;
  /** Under this id, a new client takes the place of a failed one without a rebalance. */
  nodeId: string;
  onAssigned(partitions: number[]): void;
  clock: Clock;
  logger: Logger;
}

/** This node's place in the consumer group, by which Kafka says who owns each partition. */
export class Membership {
  private consumer: Consumer | undefined;
  private confirmedAtMs = -Infinity;
  private isStopped = false;

  constructor(private readonly options: Options) {}

  /** False once the group may have given up on this node, as after a stall. */
  get isCurrent(): boolean {
    const { clock, settings } = this.options;
    return clock() - this.confirmedAtMs < settings.sessionTimeoutMs;
  }

  /** Joins, and joins again after any failure, until it is stopped. */
  async run(): Promise<void> {
    while (!this.isStopped) {
      const failure = await this.attend().catch((error: unknown) => error);
      if (this.isStopped) return;
      this.options.logger.info(`Joining the group again: ${describeKafkaError(failure)}`);
      // Closing it would leave the group, and so move this node's partitions for nothing.
      this.consumer?.connections.close().catch(() => undefined);
      await sleep(HEARTBEAT_MS);
    }
  }

  /** Kafka refuses this from a node whose partitions have moved on. */
  async commit(offsetsByPartition: ReadonlyMap<number, number>): Promise<void> {
    const { topic } = this.options;
    const offsets = Array.from(offsetsByPartition, ([partition, offset]) => {
      return { topic, partition, offset: BigInt(offset), leaderEpoch: -1 };
    });
    if (offsets.length === 0 || !this.consumer?.isActive()) return;
    await within(REQUEST_TIMEOUT_MS, this.consumer.commit({ offsets }));
  }

  /** Leaves the group, so that others take over at once. */
  async stop(): Promise<void> {
    this.isStopped = true;
    if (this.consumer) await within(LEAVE_MS, this.consumer.close()).catch(() => undefined);
  }

  private createConsumer(): Consumer {
    const { settings, topic, nodeId } = this.options;
    const consumer = new Consumer({
      ...clientOptionsOf(settings),
      groupId: settings.prefix,
      groupInstanceId: nodeId,
      sessionTimeout: settings.sessionTimeoutMs,
      rebalanceTimeout: settings.sessionTimeoutMs,
      // A request to join is answered only once every member has joined or timed out.
      requestTimeout: settings.sessionTimeoutMs + REQUEST_TIMEOUT_MS,
      heartbeatInterval: HEARTBEAT_MS,
      partitionAssigner: assignerFor(topic),
    });
    consumer.topics.track(topic);
    return consumer;
  }

  /** Only ever ends by failing, as even making a client does while a certificate is being replaced. */
  private async attend(): Promise<never> {
    const { clock, onAssigned } = this.options;
    const consumer = (this.consumer = this.createConsumer());
    const confirm = (): void => void (this.confirmedAtMs = clock());
    return new Promise((_resolve, reject) => {
      consumer.on("consumer:heartbeat:end", confirm);
      consumer.on("consumer:group:rebalance", confirm);
      consumer.on("consumer:group:join", ({ assignments = [] }) => {
        if (consumer !== this.consumer) return;
        confirm();
        onAssigned(assignments.flatMap(({ partitions }) => partitions));
      });
      consumer.on("consumer:heartbeat:error", ({ error }) => reject(error));
      consumer.on("error", reject);
      consumer.joinGroup({}).catch(reject);
    });
  }
}

function assignerFor(topic: string): GroupPartitionsAssigner {
  return (_leader, members, _topics, metadata) => {
    const partitionCount = metadata.topics.get(topic)?.partitionsCount ?? 0;
    // A member's id is its node's and then a part that changes each time that it joins.
    const nodeOf = (memberId: string): string => memberId.split("-")[0];
    const shares = assignPartitions([...members.keys()].map(nodeOf), partitionCount);
    return Array.from(members.keys(), (memberId) => {
      const partitions = shares.get(nodeOf(memberId)) ?? [];
      return { memberId, assignments: new Map([[topic, { topic, partitions }]]) };
    });
  };
}
