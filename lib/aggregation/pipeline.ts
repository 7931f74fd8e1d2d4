import type { Logger } from "pino";
import { UserError } from "@/lib/errors/user-error";
import { describeDiskTrouble, hasRoomToResume } from "@/lib/journal/disk-trouble";
import type { Plan } from "@/lib/rules/plan";
import type { Clock } from "@/lib/time/clock";
import { SECOND_MS } from "@/lib/time/duration";
import { STALL_MS, type Aggregator, type TickResult } from "./aggregator";
import type { LogEvent } from "./log-record";
import { engineSettingsOf, type AggregationTuning } from "./options";
import type { WriteOutcome } from "./outcome";
import type { Storage } from "./storage";

/** With the checkpoint interval, this bounds the replay after a crash. */
const CHECKPOINT_JOURNAL_BYTES = 512 * 1024 * 1024;
const CHECKPOINT_RETRY_MS = 10 * SECOND_MS;
/** Writes are taken again once a full queue is down to this share, so that they do not stutter. */
const RESUME_QUEUE_SHARE = 0.9;

/** Puts each event in the journal and then to the aggregator, or pushes back if there is no room. */
export class Pipeline {
  /** Why senders are told to retry, while that lasts. */
  pushBack: string | undefined;
  private readonly aggregator: Aggregator;
  private diskError: unknown;
  private needsResume = true;
  private waitingPlan: Plan | undefined;
  private checkpointing: Promise<void> | undefined;
  private checkpointedAtMs: number;
  private checkpointFailedAtMs = -Infinity;

  constructor(
    private readonly storage: Storage,
    private readonly tuning: AggregationTuning,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    this.aggregator = storage.aggregator;
    this.checkpointedAtMs = clock();
  }

  /** Takes a remote write 1.0 body. Once this returns, its samples outlive the process. */
  write(body: Uint8Array): WriteOutcome {
    this.ensureOpen();
    const write = this.aggregator.scan(body);
    return this.aggregator.write(this.log({ kind: "write", body }), write);
  }

  /** If the disk is full this throws, and the plan is followed once there is room. */
  follow(plan: Plan): void {
    const { aggregator } = this;
    const latest = aggregator.receipts.at(-1);
    this.waitingPlan = undefined;
    if (latest && JSON.stringify(plan) === JSON.stringify(aggregator.plan)) return;

    this.waitingPlan = plan;
    if (!this.updatePushBack()) this.resumeIfNeeded();
    const atMs = Math.max(this.clock(), aggregator.earliestPlanMs);
    aggregator.follow(this.log({ kind: "plan", plan }, atMs), plan);
    this.waitingPlan = undefined;
  }

  /** Throws, like `write`, while senders are pushed back: time then stands still for the windows. */
  tick(): TickResult {
    this.retryDisk();
    if (this.isCheckpointDue()) void this.checkpoint();
    this.ensureOpen();
    if (this.waitingPlan) this.follow(this.waitingPlan);
    return this.aggregator.tick(this.log({ kind: "tick" }));
  }

  /** Leaves a checkpoint, so that the next start has nothing to replay. */
  async close(): Promise<void> {
    await this.checkpointing;
    if (this.storage.outbox.writeError === undefined) await this.checkpoint();
    this.storage.close();
  }

  private nowMs(): number {
    return Math.max(this.clock(), this.aggregator.nowMs);
  }

  private log(event: LogEvent, atMs = this.nowMs()): number {
    try {
      this.storage.log(atMs, event);
      return atMs;
    } catch (error) {
      this.diskError = error;
      throw new UserError(this.updatePushBack() ?? "", 503);
    }
  }

  private ensureOpen(): void {
    const pushBack = this.updatePushBack();
    if (pushBack) throw new UserError(pushBack, 503);
    this.resumeIfNeeded();
  }

  private resumeIfNeeded(): void {
    const { aggregator } = this;
    if (!this.needsResume && this.nowMs() - aggregator.attendedAtMs <= STALL_MS) return;
    const settings = engineSettingsOf(this.tuning);
    aggregator.resume(this.log({ kind: "resume", settings }), settings);
    this.needsResume = false;
  }

  private updatePushBack(): string | undefined {
    const reason = this.findReasonToPushBack();
    if (reason && !this.pushBack) this.logger.error(`${reason}. Senders are told to retry.`);
    if (!reason && this.pushBack) this.logger.info("Taking writes again");
    if (reason) this.needsResume = true;
    this.pushBack = reason;
    return reason;
  }

  private findReasonToPushBack(): string | undefined {
    const { outbox, folder } = this.storage;
    const diskError = this.diskError ?? outbox.writeError;
    if (diskError !== undefined) return describeDiskTrouble(folder, diskError);

    const { maxQueuedBytes } = this.tuning;
    const limit = this.pushBack ? maxQueuedBytes * RESUME_QUEUE_SHARE : maxQueuedBytes;
    if (outbox.queuedBytes < limit) return undefined;
    return (
      `The queue for the store is at its limit of ${maxQueuedBytes} bytes; bring the store back, ` +
      "or raise METRICFOLD_MAX_QUEUED_BYTES"
    );
  }

  private retryDisk(): void {
    const { outbox, folder } = this.storage;
    const isInTrouble = (this.diskError ?? outbox.writeError) !== undefined;
    if (!isInTrouble || !hasRoomToResume(folder)) return;
    this.diskError = undefined;
    outbox.writeWaiting();
  }

  private isCheckpointDue(): boolean {
    const { storage } = this;
    const nowMs = this.clock();
    if (this.checkpointing || storage.outbox.writeError !== undefined) return false;
    if (nowMs - this.checkpointFailedAtMs < CHECKPOINT_RETRY_MS) return false;
    if (storage.unsavedBytes >= CHECKPOINT_JOURNAL_BYTES) return true;
    return (
      storage.unsavedBytes > 0 && nowMs - this.checkpointedAtMs >= this.tuning.checkpointIntervalMs
    );
  }

  private checkpoint(): Promise<void> {
    this.checkpointedAtMs = this.clock();
    this.checkpointing = this.storage
      .checkpoint()
      .catch((error: unknown) => {
        this.checkpointFailedAtMs = this.clock();
        const trouble = describeDiskTrouble(this.storage.folder, error);
        this.logger.error(`No checkpoint could be saved, so the journal keeps growing. ${trouble}`);
      })
      .finally(() => (this.checkpointing = undefined));
    return this.checkpointing;
  }
}
