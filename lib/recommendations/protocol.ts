import type { Plan } from "@/lib/rules/plan";
import type { Protections, RecommendationRun } from "./recommendation";

export interface RunRequest {
  /** Where the aggregation worker has saved its inventory. */
  inventoryPath: string;
  plan: Plan;
  protections: Protections;
}

/** What the web process asks of the recommendation worker. */
export interface RecommendationRequests {
  /** Reads the usage from the database, judges every metric and replaces the stored verdicts. */
  run(request: RunRequest): Promise<RecommendationRun>;
}
