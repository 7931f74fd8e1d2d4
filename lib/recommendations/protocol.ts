import type { InquiryRequests } from "@/lib/impact/protocol";
import type { Plan } from "@/lib/rules/plan";
import type { PolledSources } from "@/lib/usage/sources/poller";
import type { RecommendationRun } from "./recommendation";

export interface RecommenderSettings {
  sources: PolledSources;
  /** What `$__rate_interval` is reckoned from. */
  scrapeIntervalMs: number;
}

export interface RunRequest {
  /** Where the aggregation worker has saved its inventory. */
  inventoryPath: string;
  plan: Plan;
}

/** What the web process asks of the recommendation worker. */
export interface RecommendationRequests extends InquiryRequests {
  /** Reads the usage sources. Grafana waits for its own interval, unless this is urgent. */
  poll(request: { isUrgent: boolean }): Promise<void>;
  /** Reads the usage from the database, judges every metric and replaces the stored verdicts. */
  run(request: RunRequest): Promise<RecommendationRun>;
}
