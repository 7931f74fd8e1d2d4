import type { AggregationStatus } from "@/lib/aggregation/reports";
import type { Database } from "@/lib/db/database";
import { answerWithin } from "@/lib/dispatch/worker";
import type { RecommendationRun } from "@/lib/recommendations/recommendation";
import { readLastRun } from "@/lib/recommendations/verdict-store";
import type { Rulebook } from "@/lib/rules/rulebook";
import { SECOND_MS } from "@/lib/time/duration";
import type { Aggregator } from "./aggregator";
import { reportProcesses, type Child, type ProcessReport } from "./processes";

export const REPORT_TIMEOUT_MS = 5 * SECOND_MS;

/** What stays the same while the product runs. */
export interface Installation {
  version: string;
  tenant: string;
  isDemo: boolean;
  ingestUrl: string;
  store: { isBundled: boolean; queryUrl: string };
}

export interface Status extends Installation {
  planVersion: number;
  processes: ProcessReport[];
  /** Absent while the worker is down. The counts of each rule have a route of their own. */
  aggregation: Omit<AggregationStatus, "rules"> | undefined;
  recommendationRun: RecommendationRun | undefined;
}

interface Sources {
  installation: Installation;
  db: Database;
  rulebook: Rulebook;
  aggregator: Aggregator;
  children: readonly Child[];
}

export async function readStatus(sources: Sources): Promise<Status> {
  const { installation, db, rulebook, aggregator, children } = sources;
  const [processes, aggregation, recommendationRun] = await Promise.all([
    reportProcesses(children),
    answerWithin(REPORT_TIMEOUT_MS, aggregator.worker.ask("status")),
    readLastRun(db),
  ]);
  return {
    ...installation,
    planVersion: rulebook.current.plan.version,
    processes,
    aggregation: aggregation && withoutRules(aggregation),
    recommendationRun,
  };
}

function withoutRules({ rules, ...rest }: AggregationStatus): Status["aggregation"] {
  return rest;
}
