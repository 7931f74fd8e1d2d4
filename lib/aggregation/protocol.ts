import type { MetricMetadata } from "@/lib/inventory/metadata";
import type { Plan } from "@/lib/rules/plan";
import type { WriteOutcome } from "./outcome";
import type { AggregationStatus, Progress } from "./reports";
import type { WorkerReadings } from "./worker-metrics";

export interface PlanReceipt {
  version: number;
  effectiveAtMs: number;
}

/** What the web process asks of the aggregation worker. */
export interface AggregationRequests {
  /**
   * Follows a plan, unless it already does. Answers with the recent receipts, oldest first, so that
   * one that was lost in a crash can still be recorded. A cluster is told the time instead.
   */
  applyPlan(plan: Plan, effectiveAtMs?: number): PlanReceipt[];
  status(): AggregationStatus;
  /** Makes the folder anew, with the inventory for `loadInventory` to read. */
  saveInventory(folder: string): Promise<void>;
  metadata(): Promise<MetricMetadata[]>;
  /** The worker's own metrics in the Prometheus text format. */
  metrics(): Promise<string>;
}

/** What stands behind the ingest port: the local journal and its aggregator, or a cluster. */
export interface AggregationBackend extends Omit<AggregationRequests, "metrics"> {
  /** Takes a remote write 1.0 body, and resolves once it is safe. */
  write(body: Uint8Array): Promise<WriteOutcome>;
  readings(): WorkerReadings;
  stop(): Promise<void>;
}

export interface AggregationEvents {
  progress: Progress;
}
