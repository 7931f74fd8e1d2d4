import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Delivery, STOP_GRACE_MS } from "@/lib/delivery/delivery";
import { createStoreWriter } from "@/lib/delivery/store-writer";
import { isUserError } from "@/lib/errors/user-error";
import { HttpClient } from "@/lib/http-client/http-client";
import type { MetricMetadata } from "@/lib/inventory/metadata";
import type { Plan } from "@/lib/rules/plan";
import { TICK_MS } from "./aggregator";
import { Milestones } from "./milestones";
import type { AggregationOptions } from "./options";
import type { WriteOutcome } from "./outcome";
import { Pipeline } from "./pipeline";
import type { AggregationBackend, PlanReceipt } from "./protocol";
import type { AggregationStatus } from "./reports";
import { SampleCounts } from "./sample-counts";
import { Storage } from "./storage";
import type { WorkerReadings } from "./worker-metrics";

/** What the aggregation worker does on one machine. Making it recovers from its folder. */
export class LocalBackend implements AggregationBackend {
  private readonly storage: Storage;
  private readonly pipeline: Pipeline;
  private readonly client: HttpClient;
  private readonly delivery: Delivery;
  private readonly counts = new SampleCounts();
  private readonly closedTimes = new Milestones<number>();
  private readonly startedAtMs: number;
  /** Undefined until the store has all that was queued at start-up. */
  private publishedThroughMs: number | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly options: AggregationOptions) {
    const { directory, store, tuning, clock, logger } = options;
    this.client = new HttpClient(store.client);
    this.storage = new Storage(directory, logger);
    this.pipeline = new Pipeline(this.storage, tuning, clock, logger);
    this.delivery = new Delivery({
      outbox: this.storage.outbox,
      write: createStoreWriter(this.client, store.writeUrl),
      concurrency: tuning.storeConcurrency,
      counts: this.counts,
      onDelivered: () => this.reportProgress(),
      clock,
      logger,
    });
    this.startedAtMs = clock();
    this.unlessPushedBack(() => this.pipeline.follow(options.plan));
    this.tick();
  }

  async write(body: Uint8Array): Promise<WriteOutcome> {
    const outcome = this.pipeline.write(body);
    this.counts.received += outcome.received;
    this.counts.countDiscards(outcome);
    this.delivery.wake();
    if (this.options.tuning.syncWrites) await this.storage.flushJournal();
    return outcome;
  }

  applyPlan(plan: Plan): PlanReceipt[] {
    this.pipeline.follow(plan);
    this.delivery.wake();
    return this.storage.aggregator.receipts;
  }

  status(): AggregationStatus {
    const { storage, delivery } = this;
    return {
      ...storage.aggregator.census(),
      ...this.counts.totals(),
      delivery: {
        queuedBytes: storage.outbox.queuedBytes,
        maxQueuedBytes: this.options.tuning.maxQueuedBytes,
        problem: delivery.problem,
      },
      pushBack: this.pipeline.pushBack,
    };
  }

  readings(): WorkerReadings {
    return {
      ...this.status(),
      heldSeries: this.storage.aggregator.heldSeries,
      flushLagMs: this.options.clock() - (this.publishedThroughMs ?? this.startedAtMs),
    };
  }

  async saveInventory(folder: string): Promise<void> {
    await rm(folder, { recursive: true, force: true });
    await mkdir(folder);
    this.storage.aggregator.saveInventory(join(folder, "all"));
  }

  async metadata(): Promise<MetricMetadata[]> {
    return this.storage.aggregator.metadata.entries();
  }

  async stop(): Promise<void> {
    clearTimeout(this.timer);
    const stopped = this.delivery.stop();
    await Promise.race([stopped, sleep(STOP_GRACE_MS, undefined, { ref: false })]);
    await this.client.close();
    await stopped;
    await this.pipeline.close();
  }

  private tick(): void {
    const result = this.unlessPushedBack(() => this.pipeline.tick());
    if (result) {
      this.closedTimes.expect(this.storage.aggregator.nextBatchId - 1, result.closedThroughMs);
    }
    this.delivery.wake();
    this.reportProgress();
    this.timer = setTimeout(() => this.tick(), result?.hasMoreDue ? 0 : TICK_MS);
  }

  /** The pipeline has logged why, and tries again at the next tick. */
  private unlessPushedBack<Result>(step: () => Result): Result | undefined {
    try {
      return step();
    } catch (error) {
      if (!isUserError(error)) throw error;
      return undefined;
    }
  }

  private reportProgress(): void {
    const { aggregator, outbox } = this.storage;
    const publishedThroughMs = this.closedTimes.reach(outbox.deliveredId) ?? -Infinity;
    if (publishedThroughMs <= (this.publishedThroughMs ?? -Infinity)) return;
    this.publishedThroughMs = publishedThroughMs;
    this.options.onProgress({ publishedThroughMs, gaps: aggregator.gaps });
  }
}
