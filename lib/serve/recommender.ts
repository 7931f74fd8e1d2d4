import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { Logger } from "pino";
import type { Database } from "@/lib/db/database";
import type { RecommendationContract } from "@/lib/dispatch/contracts";
import { unlessDown, Worker } from "@/lib/dispatch/worker";
import { totalOf } from "@/lib/history/totals";
import { NO_PROTECTIONS } from "@/lib/recommendations/recommendation";
import type { RecommendationRun, Verdict } from "@/lib/recommendations/recommendation";
import { RecommendationScheduler } from "@/lib/recommendations/scheduler";
import { readLastRun, readVerdicts, type VerdictFilter } from "@/lib/recommendations/verdict-store";
import type { Rulebook } from "@/lib/rules/rulebook";
import type { Clock } from "@/lib/time/clock";
import type { UsageRecorder } from "@/lib/usage/recorder";
import type { Aggregator } from "./aggregator";

interface Options {
  db: Database;
  databaseUrl: string;
  dataFolder: string;
  rulebook: Rulebook;
  aggregator: Aggregator;
  usage: UsageRecorder;
  clock: Clock;
  logger: Logger;
}

export interface Recommendations {
  /** Undefined until the recommender has run. */
  run: RecommendationRun | undefined;
  verdicts: Verdict[];
}

/** The recommendation worker as the web process sees it: fed with the inventory and the plan. */
export class Recommender {
  readonly worker: Worker<RecommendationContract>;
  readonly scheduler: RecommendationScheduler;

  constructor(private readonly options: Options) {
    const { db, databaseUrl, rulebook, aggregator, clock, logger } = options;
    this.worker = new Worker<RecommendationContract>({
      name: "recommendation",
      logger,
      config: () => ({ databaseUrl }),
      events: {},
    });
    this.scheduler = new RecommendationScheduler({
      db,
      clock,
      logger,
      planVersion: () => rulebook.current.plan.version,
      async activeSeries() {
        const status = await unlessDown(aggregator.worker.ask("status"));
        return totalOf(status?.segments ?? []).received;
      },
      run: () => this.run(),
    });
  }

  /**
   * Verdicts on the rules as they are now. Clients upload them as the whole rule set, so older ones
   * would undo a change.
   */
  async read(filter?: VerdictFilter): Promise<Recommendations> {
    const { db, rulebook } = this.options;
    let run = await readLastRun(db);
    if ((run?.planVersion ?? 0) !== rulebook.current.plan.version) {
      run = await this.scheduler.runNow();
    }
    return { run, verdicts: await readVerdicts(db, filter) };
  }

  private async run(): Promise<RecommendationRun> {
    const { dataFolder, rulebook, aggregator, usage } = this.options;
    const inventoryPath = join(dataFolder, "inventory.snapshot");
    try {
      await aggregator.worker.ask("saveInventory", inventoryPath);
      await usage.flush();
      const { plan } = rulebook.current;
      return await this.worker.ask("run", { inventoryPath, plan, protections: NO_PROTECTIONS });
    } finally {
      await rm(inventoryPath, { force: true });
    }
  }
}
