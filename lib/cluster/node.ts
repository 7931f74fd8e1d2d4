import { setTimeout as sleep } from "node:timers/promises";
import { ulid } from "ulid";
import { TICK_MS } from "@/lib/aggregation/aggregator";
import { engineSettingsOf, type AggregationOptions } from "@/lib/aggregation/options";
import type { SampleCounts } from "@/lib/aggregation/sample-counts";
import { STOP_GRACE_MS } from "@/lib/delivery/delivery";
import { createStoreWriter } from "@/lib/delivery/store-writer";
import { HttpClient } from "@/lib/http-client/http-client";
import type { KafkaAdmin } from "@/lib/kafka/admin";
import { describeKafkaError } from "@/lib/kafka/connection";
import { Membership } from "@/lib/kafka/membership";
import { KafkaReader } from "@/lib/kafka/reader";
import { KafkaWriter } from "@/lib/kafka/writer";
import { formatDuration, SECOND_MS } from "@/lib/time/duration";
import { BulletinBoard } from "./bulletin-board";
import { Checkpoints } from "./checkpoints";
import { Feeder } from "./feeder";
import { Gathering } from "./gathering";
import type { ClusterSettings } from "./settings";
import { Ownership } from "./ownership";
import type { Partition } from "./partition";
import type { Bulletin, NodeReport, PartitionReport } from "./report";
import { Roster } from "./roster";
import type { Topics } from "./topics";

const REPORT_MS = SECOND_MS;
const REPORTS_PER_RULE_COUNT = 3;
/** A replica is vouched for this often in the time that it may be silent. */
const VOUCHINGS_PER_FAILOVER = 6;

export interface NodeOptions extends AggregationOptions {
  cluster: ClusterSettings;
  topics: Topics;
  admin: KafkaAdmin;
  counts: SampleCounts;
}

/** One of the cluster's equals: it feeds every partition, and aggregates those that it is given. */
export class ClusterNode {
  readonly id = ulid();
  readonly feeder: Feeder;
  readonly ownership: Ownership;
  readonly roster: Roster;
  readonly gathering: Gathering;
  readonly membership: Membership;
  private readonly board: BulletinBoard;
  private readonly store: HttpClient;
  private readonly clients: Array<{ close(): void }> = [];
  private readonly stopping = new AbortController();
  private reportCount = 0;

  constructor(private readonly options: NodeOptions) {
    const { cluster, topics, admin, tuning, counts, directory: folder, clock, logger } = options;
    const reader = (topic: string): KafkaReader => this.keep(new KafkaReader(cluster.kafka, topic));
    // Files and reports have a connection of their own, so that no sender waits behind them.
    const [writer, sampleWriter] = [0, 1].map(() => this.keep(new KafkaWriter(cluster.kafka)));

    this.store = new HttpClient(options.store.client);
    this.feeder = new Feeder(sampleWriter, topics, engineSettingsOf(tuning));
    this.roster = new Roster(topics.partitionCount, clock);
    this.board = new BulletinBoard(topics.reports, reader(topics.reports), writer);
    this.gathering = new Gathering({
      topics,
      board: this.board,
      reader: reader(topics.transfers),
      writer,
      folder,
      clock,
    });
    this.ownership = new Ownership({
      readers: [reader(topics.samples), reader(topics.samples)],
      checkpoints: new Checkpoints({
        topics,
        reader: reader(topics.checkpoints),
        writer,
        admin,
        folder,
        logger,
      }),
      writeToStore: createStoreWriter(this.store, options.store.writeUrl),
      isOwner: () => this.membership.isCurrent,
      tuning,
      counts,
      clock,
      logger,
    });
    this.membership = new Membership({
      settings: cluster.kafka,
      topic: topics.samples,
      nodeId: this.id,
      onAssigned: (partitions) => this.ownership.assign(partitions),
      clock,
      logger,
    });
  }

  /** Why the whole cluster tells senders to retry, while that lasts. */
  get backlog(): string | undefined {
    const { maxLagMs } = this.options.cluster;
    if (this.roster.lagMs < maxLagMs) return undefined;
    return (
      `Samples have waited in Kafka for over ${formatDuration(maxLagMs)}; bring the store back, ` +
      "add nodes, or raise METRICFOLD_KAFKA_MAX_LAG"
    );
  }

  start(): void {
    const { feeder, ownership, membership, roster } = this;
    void membership.run();
    void ownership.run();
    void this.board.follow((bulletin) => this.receive(bulletin));

    void this.repeat(TICK_MS, () => {
      // While senders are turned away, the log's silence makes the windows wait for them.
      if (!this.backlog) feeder.tick([...ownership.assigned, ...roster.orphans]);
    });
    const vouchingMs = this.options.tuning.haFailoverMs / VOUCHINGS_PER_FAILOVER;
    void this.repeat(vouchingMs, () => feeder.announceReplicas());
    void this.repeat(REPORT_MS, () => this.board.post(this.report()));
    void this.repeat(REPORT_MS, () => membership.commit(ownership.deliveredOffsets()));
  }

  async stop(): Promise<void> {
    const { ownership, membership, board } = this;
    const grace = (work: Promise<unknown>): Promise<unknown> =>
      Promise.race([
        work.catch(() => undefined),
        sleep(STOP_GRACE_MS / 2, undefined, { ref: false }),
      ]);
    this.stopping.abort();
    board.stop();
    await grace(ownership.stop());
    await grace(
      Promise.all([
        membership.commit(ownership.deliveredOffsets()),
        board.post({ kind: "farewell", id: this.id }),
      ]),
    );
    await grace(membership.stop());
    for (const client of this.clients) client.close();
    await this.store.close();
  }

  private keep<Client extends { close(): void }>(client: Client): Client {
    this.clients.push(client);
    return client;
  }

  /** A failure is logged quietly: the next turn tries again, and the feeder tells of Kafka's trouble. */
  private async repeat(intervalMs: number, work: () => unknown): Promise<void> {
    while (!this.stopping.signal.aborted) {
      try {
        await work();
      } catch (error) {
        this.options.logger.debug(describeKafkaError(error));
      }
      await sleep(intervalMs);
    }
  }

  private receive(bulletin: Bulletin): void {
    const { roster, gathering, ownership, options } = this;
    if (bulletin.kind === "farewell") return roster.forget(bulletin.id);
    if (bulletin.kind === "question") {
      gathering.answer(bulletin, ownership.partitions.values()).catch((error: unknown) => {
        options.logger.warn(
          `This node's ${bulletin.subject} was not sent: ${describeKafkaError(error)}`,
        );
      });
      return;
    }
    roster.note(bulletin);
    const progress = bulletin.id === this.id && roster.progress();
    if (progress) options.onProgress(progress);
  }

  private report(): NodeReport {
    const { cluster, counts } = this.options;
    const owned = this.membership.isCurrent ? [...this.ownership.partitions.values()] : [];
    const withRules = this.reportCount++ % REPORTS_PER_RULE_COUNT === 0;
    return {
      kind: "report",
      id: this.id,
      name: cluster.nodeName,
      problem: this.feeder.problem ?? this.ownership.problem,
      ...counts.totals(),
      queuedBytes: owned.reduce((sum, { queue }) => sum + queue.queuedBytes, 0),
      storeProblem: owned.find(({ delivery }) => delivery.problem)?.delivery.problem,
      partitions: owned
        .filter((each) => !each.isReplaying)
        .sort((one, other) => one.number - other.number)
        .map((each) => reportOn(each, withRules)),
    };
  }
}

function reportOn(
  { number, engine, delivered, lagMs }: Partition,
  withRules: boolean,
): PartitionReport {
  const { segments, rules } = engine.aggregator.census();
  const { closedThroughMs } = delivered;
  return {
    partition: number,
    publishedThroughMs: closedThroughMs === -Infinity ? null : closedThroughMs,
    gaps: engine.aggregator.gaps,
    lagMs,
    segments,
    ...(withRules && { rules }),
  };
}
