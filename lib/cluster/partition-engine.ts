import { isDeepStrictEqual } from "node:util";
import { Aggregator, STALL_MS, type AggregatorState } from "@/lib/aggregation/aggregator";
import { DEFAULT_TUNING, engineSettingsOf } from "@/lib/aggregation/options";
import type { WriteOutcome } from "@/lib/aggregation/outcome";
import type { EngineSettings } from "@/lib/aggregation/parts";
import type { Batch } from "@/lib/delivery/batch";
import type { AppliedPlan } from "@/lib/rules/plan";
import type { LogEntry } from "./records";

export interface PartitionState {
  aggregator: AggregatorState;
  settings: EngineSettings;
  comingPlans: AppliedPlan[];
  closedThroughMs: number;
}

/**
 * The aggregator on one partition's log. It never looks at a clock, so every node that reads the
 * partition gets the same batches, however far behind it is.
 */
export class PartitionEngine {
  readonly aggregator: Aggregator;
  closedThroughMs: number;
  /** The last tick left windows to close. Call `closeMore` until none are, before the next entry. */
  hasMoreDue = false;
  private settings: EngineSettings;
  /** In the log, but not yet in effect. Oldest first. */
  private readonly comingPlans: AppliedPlan[];

  constructor(emit: (batch: Batch) => void, state?: PartitionState) {
    this.aggregator = new Aggregator(emit, state?.aggregator);
    this.settings = state?.settings ?? engineSettingsOf(DEFAULT_TUNING);
    this.comingPlans = state?.comingPlans ?? [];
    this.closedThroughMs = state?.closedThroughMs ?? -Infinity;
  }

  apply(entry: LogEntry, appendedAtMs: number): WriteOutcome | undefined {
    const { aggregator } = this;
    if (entry.kind === "plan") return this.schedule(entry);
    if (entry.kind === "settings") return this.adopt(entry.settings, appendedAtMs);
    if (entry.kind === "heard") return aggregator.hear(appendedAtMs, entry.replicas);

    const atMs = this.advanceTo(appendedAtMs);
    if (entry.kind === "write") return aggregator.write(atMs, aggregator.scan(entry.body));
    this.closeMore();
    return undefined;
  }

  closeMore(): void {
    const { aggregator } = this;
    const { closedThroughMs, hasMoreDue } = aggregator.tick(aggregator.nowMs);
    this.closedThroughMs = Math.max(this.closedThroughMs, closedThroughMs);
    this.hasMoreDue = hasMoreDue;
  }

  /** Shares its arrays with the aggregator, so write it out before the next entry. */
  save(): PartitionState {
    const { settings, comingPlans, closedThroughMs } = this;
    return { aggregator: this.aggregator.save(), settings, comingPlans, closedThroughMs };
  }

  /**
   * Every node puts each plan in the log, and the first copy counts. A database that was restored or
   * replaced uses versions again, and then only their time shows that its plans are new.
   */
  private schedule({ plan, effectiveAtMs }: AppliedPlan): undefined {
    const coming = this.comingPlans.at(-1);
    const newest = coming
      ? { version: coming.plan.version, effectiveAtMs: coming.effectiveAtMs }
      : this.aggregator.receipts.at(-1);
    const isNew = !newest || plan.version > newest.version || effectiveAtMs > newest.effectiveAtMs;
    if (isNew) this.comingPlans.push({ plan, effectiveAtMs });
  }

  private adopt(settings: EngineSettings, appendedAtMs: number): undefined {
    if (isDeepStrictEqual(settings, this.settings)) return;
    this.settings = settings;
    const hasBegun = this.aggregator.receipts.length > 0;
    if (hasBegun) this.aggregator.resume(this.advanceTo(appendedAtMs), settings);
  }

  /** Gives the time of an entry, which is never before the last, even under another broker's clock. */
  private advanceTo(appendedAtMs: number): number {
    const { aggregator, comingPlans } = this;
    if (aggregator.attendedAtMs === -Infinity) aggregator.resume(appendedAtMs, this.settings);

    while (comingPlans.length > 0 && comingPlans[0].effectiveAtMs <= appendedAtMs) {
      const [{ plan, effectiveAtMs }] = comingPlans.splice(0, 1);
      const atMs = Math.max(effectiveAtMs, aggregator.earliestPlanMs);
      // Queries go by the time that was announced, so they must not trust the windows since.
      const isLate = atMs > effectiveAtMs && aggregator.receipts.length > 0;
      if (isLate) aggregator.distrust(effectiveAtMs, atMs);
      aggregator.follow(atMs, plan);
    }

    const atMs = Math.max(appendedAtMs, aggregator.nowMs);
    // Owners tick all the time, so a silence means that no node could take writes.
    if (atMs - aggregator.attendedAtMs > STALL_MS) aggregator.resume(atMs, this.settings);
    aggregator.nowMs = atMs;
    return atMs;
  }
}
