import { setTimeout as sleep } from "node:timers/promises";
import { Delivery } from "@/lib/delivery/delivery";
import { createStoreWriter } from "@/lib/delivery/store-writer";
import { isUserError } from "@/lib/errors/user-error";
import { HttpClient } from "@/lib/http-client/http-client";
import { openIngestListener } from "@/lib/ingest/listener";
import type { Plan } from "@/lib/rules/plan";
import type { AggregationOptions } from "./options";
import { DISCARD_REASONS, type DiscardReason, type WriteOutcome } from "./outcome";
import { Pipeline } from "./pipeline";
import { ProgressTracker } from "./progress-tracker";
import type { AggregationRequests, PlanReceipt } from "./protocol";
import type { AggregationStatus } from "./reports";
import { Storage } from "./storage";
import { WorkerMetrics } from "./worker-metrics";

const TICK_MS = 500;
/** What the store has not answered by then stays in the outbox for the next start. */
const STOP_GRACE_MS = 2000;

export interface RunningAggregation {
  requests: AggregationRequests;
  port: number;
  stop(): Promise<void>;
}

/** Recovers from the folder, then takes writes on the ingest port and feeds the store. */
export async function startAggregation(options: AggregationOptions): Promise<RunningAggregation> {
  const service = new AggregationService(options);
  const listener = await openIngestListener({
    ...options,
    maxBodyBytes: options.tuning.maxBodyBytes,
    write: (body) => service.write(body),
    onAnswered: (...request) => service.metrics.countRequest(...request),
  }).catch(async (error: unknown) => {
    await service.stop();
    throw error;
  });

  const { aggregator } = service.storage;
  return {
    port: listener.port,
    requests: {
      applyPlan: (plan) => service.applyPlan(plan),
      status: () => service.status(),
      saveInventory: (path) => aggregator.saveInventory(path),
      metadata: () => aggregator.metadata.entries(),
      metrics: () => service.renderMetrics(),
    },
    async stop() {
      await listener.close();
      await service.stop();
    },
  };
}

class AggregationService {
  readonly storage: Storage;
  readonly metrics = new WorkerMetrics();
  private readonly pipeline: Pipeline;
  private readonly client: HttpClient;
  private readonly delivery: Delivery;
  private readonly progress = new ProgressTracker();
  private readonly discarded = new Map<DiscardReason, number>();
  private readonly startedAtMs: number;
  private samplesReceived = 0;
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
    this.samplesReceived += outcome.received;
    for (const [reason, count] of outcome.discarded) {
      this.discarded.set(reason, (this.discarded.get(reason) ?? 0) + count);
    }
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
    const { storage, delivery, discarded } = this;
    discarded.set("store-rejected", delivery.samplesRejected);
    return {
      ...storage.aggregator.census(),
      samplesReceived: this.samplesReceived,
      samplesDelivered: delivery.samplesDelivered,
      samplesDiscarded: Object.fromEntries(
        DISCARD_REASONS.map((reason) => [reason, discarded.get(reason) ?? 0]),
      ),
      delivery: {
        queuedBytes: storage.outbox.queuedBytes,
        maxQueuedBytes: this.options.tuning.maxQueuedBytes,
        problem: delivery.problem,
      },
      pushBack: this.pipeline.pushBack,
    };
  }

  renderMetrics(): Promise<string> {
    return this.metrics.render({
      ...this.status(),
      heldSeries: this.storage.aggregator.heldSeries,
      flushLagMs: this.options.clock() - (this.progress.publishedThroughMs ?? this.startedAtMs),
    });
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
    if (result)
      this.progress.expect(this.storage.aggregator.nextBatchId - 1, result.closedThroughMs);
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
    const { progress, storage } = this;
    if (!progress.deliver(storage.outbox.deliveredId)) return;
    const { publishedThroughMs = 0 } = progress;
    this.options.onProgress({ publishedThroughMs, gaps: storage.aggregator.gaps });
  }
}
