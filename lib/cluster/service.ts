import { mkdirSync, rmSync } from "node:fs";
import { mkdir, readFile, rename, rm } from "node:fs/promises";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { addCensuses } from "@/lib/aggregation/census";
import { engineSettingsOf, type AggregationOptions } from "@/lib/aggregation/options";
import { WriteOutcome } from "@/lib/aggregation/outcome";
import type { AggregationBackend, PlanReceipt } from "@/lib/aggregation/protocol";
import type { AggregationStatus } from "@/lib/aggregation/reports";
import { addTotals, SampleCounts } from "@/lib/aggregation/sample-counts";
import type { WorkerReadings } from "@/lib/aggregation/worker-metrics";
import { isUserError, UserError } from "@/lib/errors/user-error";
import type { MetricMetadata } from "@/lib/inventory/metadata";
import { KafkaAdmin } from "@/lib/kafka/admin";
import { describeKafkaError } from "@/lib/kafka/connection";
import type { AppliedPlan, Plan } from "@/lib/rules/plan";
import { SECOND_MS } from "@/lib/time/duration";
import { ClusterNode } from "./node";
import { MAX_QUEUED_BYTES } from "./partition";
import type { ClusterSettings } from "./settings";
import { provideTopics } from "./topics";

/** The owner of this partition also does the work that only one node should. */
const LEADING_PARTITION = 0;
/** A start waits this long for Kafka, and then goes on without it, telling senders to retry. */
const START_PATIENCE_MS = 15 * SECOND_MS;

type Options = AggregationOptions & { cluster: ClusterSettings };

/** Fails if Kafka's topics are not as they must be, but not if Kafka is down. */
export async function joinCluster(options: Options): Promise<AggregationBackend> {
  const backend = new ClusterBackend(options);
  const connecting = backend.connect(options.clock() + START_PATIENCE_MS);
  await Promise.race([connecting, sleep(START_PATIENCE_MS, undefined, { ref: false })]);
  connecting.catch((error: unknown) => options.logger.error(describeKafkaError(error)));
  return backend;
}

/** What the aggregation worker does in a cluster, where Kafka is its journal. */
class ClusterBackend implements AggregationBackend {
  private readonly counts = new SampleCounts();
  private readonly admin: KafkaAdmin;
  private readonly earlyPlans: AppliedPlan[];
  private node: ClusterNode | undefined;
  private connectionProblem = "Kafka has not answered yet";
  private loggedPushBack: string | undefined;
  private isStopped = false;

  constructor(private readonly options: Options) {
    const { directory, cluster, plan, planEffectiveAtMs = 0 } = options;
    // Nothing here outlives the process: it is only on its way to or from Kafka.
    rmSync(directory, { recursive: true, force: true });
    mkdirSync(directory, { recursive: true });
    this.admin = new KafkaAdmin(cluster.kafka);
    this.earlyPlans = [{ plan, effectiveAtMs: planEffectiveAtMs }];
  }

  /** After `failsUntilMs` there is no start left to fail, so it waits for wrong topics to be mended. */
  async connect(failsUntilMs: number): Promise<void> {
    const { options, admin, counts } = this;
    while (!this.node && !this.isStopped) {
      try {
        const topics = await provideTopics(admin, options.cluster.kafka);
        this.node = new ClusterNode({ ...options, topics, admin, counts });
      } catch (error) {
        this.connectionProblem = `Kafka is not taking samples: ${describeKafkaError(error)}`;
        if (isUserError(error) && options.clock() < failsUntilMs) throw error;
        await sleep(SECOND_MS);
      }
    }
    this.node?.feeder.announce({ kind: "settings", settings: engineSettingsOf(options.tuning) });
    for (const plan of this.earlyPlans.splice(0)) {
      this.node?.feeder.announce({ kind: "plan", ...plan });
    }
    this.node?.start();
  }

  /** What the aggregator refuses, it refuses after the answer, so that is only counted. */
  async write(body: Uint8Array): Promise<WriteOutcome> {
    try {
      const { backlog, feeder } = this.connected();
      if (backlog) throw new UserError(backlog, 503);
      const outcome = new WriteOutcome(await feeder.write(body));
      this.counts.received += outcome.received;
      return outcome;
    } finally {
      this.logPushBack();
    }
  }

  /** There are no receipts, as a cluster's plan has its time from the start. */
  applyPlan(plan: Plan, effectiveAtMs = 0): PlanReceipt[] {
    if (this.node) this.node.feeder.announce({ kind: "plan", plan, effectiveAtMs });
    else this.earlyPlans.push({ plan, effectiveAtMs });
    return [];
  }

  /** Of the whole cluster. */
  status(): AggregationStatus {
    const { node } = this;
    const reports = node?.roster.reports ?? [];
    const { kafka, maxLagMs } = this.options.cluster;
    return {
      ...(node?.roster.census() ?? addCensuses([])),
      ...addTotals(reports),
      delivery: {
        queuedBytes: reports.reduce((sum, { queuedBytes }) => sum + queuedBytes, 0),
        maxQueuedBytes: kafka.partitions * MAX_QUEUED_BYTES,
        problem: reports.find(({ storeProblem }) => storeProblem)?.storeProblem,
      },
      pushBack: this.pushBack,
      cluster: {
        nodeId: node?.id,
        leads: !!node?.membership.isCurrent && node.ownership.assigned.includes(LEADING_PARTITION),
        members: node?.roster.members() ?? [],
        partitionCount: kafka.partitions,
        unownedCount: node?.roster.orphans.length ?? kafka.partitions,
        lagMs: node?.roster.lagMs ?? 0,
        maxLagMs,
      },
    };
  }

  /** Of this node alone, so that the sum over all nodes is the cluster's. */
  readings(): WorkerReadings {
    const partitions = [...(this.node?.ownership.partitions.values() ?? [])];
    const aggregators = partitions.map(({ engine }) => engine.aggregator);
    return {
      ...addCensuses(aggregators.map((aggregator) => aggregator.census())),
      ...this.counts.totals(),
      delivery: {
        queuedBytes: partitions.reduce((sum, { queue }) => sum + queue.queuedBytes, 0),
        maxQueuedBytes: partitions.length * MAX_QUEUED_BYTES,
        problem: partitions.find(({ delivery }) => delivery.problem)?.delivery.problem,
      },
      pushBack: this.pushBack,
      heldSeries: aggregators.reduce((sum, { heldSeries }) => sum + heldSeries, 0),
      flushLagMs: Math.max(0, ...partitions.map(({ lagMs }) => lagMs)),
    };
  }

  saveInventory(folder: string): Promise<void> {
    return this.connected().gathering.ask("inventory", async (paths) => {
      await rm(folder, { recursive: true, force: true });
      await mkdir(folder);
      for (const path of paths) await rename(path, join(folder, basename(path)));
    });
  }

  metadata(): Promise<MetricMetadata[]> {
    return this.connected().gathering.ask("metadata", async ([path]) =>
      JSON.parse(await readFile(path, "utf8")),
    );
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.node?.stop();
    this.admin.close();
  }

  private get pushBack(): string | undefined {
    return this.node ? (this.node.backlog ?? this.node.feeder.problem) : this.connectionProblem;
  }

  private connected(): ClusterNode {
    if (this.node) return this.node;
    throw new UserError(this.connectionProblem, 503);
  }

  private logPushBack(): void {
    const { pushBack, loggedPushBack } = this;
    const { logger } = this.options;
    if (pushBack && !loggedPushBack) logger.error(`${pushBack}. Senders are told to retry.`);
    if (!pushBack && loggedPushBack) logger.info("Taking writes again");
    this.loggedPushBack = pushBack;
  }
}
