import type { MetricSummary, ValueFilter, ValueListing } from "@/lib/inventory/browse";
import type { Plan } from "@/lib/rules/plan";
import type { Usage } from "@/lib/usage/usage";
import type { BrokenUsage, Impact, Reader } from "./impact";

/** What the recommendation worker answers from the inventory that it was last lent. */
export interface Inquiries {
  assessImpact(before: Plan, after: Plan): Promise<Impact>;
  findBroken(plan: Plan, usages: Usage[]): BrokenUsage[];
  findReaders(plan: Plan, rule: { segmentId: string; metric: string }): Promise<Reader[]>;
  listMetrics(plan: Plan, segmentId: string | undefined): MetricSummary[];
  listValues(plan: Plan, filter: ValueFilter): ValueListing;
}

export interface InquiryRequests extends Inquiries {
  hasFreshInventory(): boolean;
  /** Reads a snapshot, whose saving held up writes for `costMs`. */
  borrowInventory(path: string, costMs: number): void;
}
