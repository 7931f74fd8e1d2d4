import type { MetricMetadata } from "@/lib/inventory/metadata";
import type { Plan } from "@/lib/rules/plan";
import type { AggregationStatus, Progress } from "./reports";

export interface PlanReceipt {
  version: number;
  effectiveAtMs: number;
}

/** What the web process asks of the aggregation worker. */
export interface AggregationRequests {
  /**
   * Follows a plan, unless it already does. Answers with the recent receipts, oldest first, so that
   * one that was lost in a crash can still be recorded.
   */
  applyPlan(plan: Plan): PlanReceipt[];
  status(): AggregationStatus;
  /** Saves the inventory for `loadInventory` to read. */
  saveInventory(path: string): void;
  metadata(): MetricMetadata[];
  /** The worker's own metrics in the Prometheus text format. */
  metrics(): Promise<string>;
}

export interface AggregationEvents {
  progress: Progress;
}
