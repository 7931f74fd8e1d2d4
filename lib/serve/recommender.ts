import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { Logger } from "pino";
import type { Database } from "@/lib/db/database";
import { withLock } from "@/lib/db/postgresql";
import type { RecommendationContract } from "@/lib/dispatch/contracts";
import { unlessDown, Worker } from "@/lib/dispatch/worker";
import { totalOf } from "@/lib/history/totals";
import { AutoApplier } from "@/lib/recommendations/auto-applier";
import type { RecommenderSettings } from "@/lib/recommendations/protocol";
import type { RecommendationRun, Verdict } from "@/lib/recommendations/recommendation";
import { RecommendationScheduler } from "@/lib/recommendations/scheduler";
import { readLastRun, readVerdicts, type VerdictFilter } from "@/lib/recommendations/verdict-store";
import type { Rulebook } from "@/lib/rules/rulebook";
import type { Clock } from "@/lib/time/clock";
import type { UsageRecorder } from "@/lib/usage/recorder";
import type { Aggregator } from "./aggregator";

interface Options {
  settings: RecommenderSettings;
  autoApplyAfterMs: number;
  isInCluster: boolean;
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
  readonly autoApplier: AutoApplier;

  constructor(private readonly options: Options) {
    const { settings, db, databaseUrl, rulebook, aggregator, clock, logger } = options;
    this.worker = new Worker<RecommendationContract>({
      name: "recommendation",
      logger,
      config: () => ({ ...settings, databaseUrl }),
      events: {},
    });
    this.autoApplier = new AutoApplier({ db, clock, rulebook, watchMs: options.autoApplyAfterMs });
    this.scheduler = new RecommendationScheduler({
      db,
      clock,
      logger,
      planVersion: () => rulebook.current.plan.version,
      async activeSeries() {
        const status = await unlessDown(aggregator.worker.ask("status"));
        return totalOf(status?.segments ?? []).received;
      },
      poll: (request) => this.worker.ask("poll", request),
      isInCharge: async () => (await aggregator.statusIfLeading()) !== undefined,
      run: () => (options.isInCluster ? this.runInTurn() : this.run()),
      autoApply: () => this.autoApplier.apply(),
    });
  }

  /**
   * Verdicts on the rules, sources and exemptions as they are now. Clients upload them as the whole
   * rule set, so older ones would undo a change.
   */
  async read(filter?: VerdictFilter): Promise<Recommendations> {
    const { db, rulebook } = this.options;
    let run = await readLastRun(db);
    const isOutdated = run
      ? await this.scheduler.isOutdated(run)
      : rulebook.current.plan.version > 0;
    if (isOutdated) run = await this.scheduler.runNow();
    return { run, verdicts: await readVerdicts(db, filter) };
  }

  /** One run goes at a time in the whole cluster, each on the rules as they are by then. */
  private runInTurn(): Promise<RecommendationRun> {
    const { databaseUrl, rulebook } = this.options;
    return withLock(databaseUrl, "recommendationRun", async () => {
      await rulebook.refresh();
      return this.run();
    });
  }

  private async run(): Promise<RecommendationRun> {
    const { dataFolder, rulebook, aggregator, usage } = this.options;
    const inventoryPath = join(dataFolder, "inventory.snapshot");
    try {
      await aggregator.worker.ask("saveInventory", inventoryPath);
      await usage.flush();
      const { plan } = rulebook.current;
      return await this.worker.ask("run", { inventoryPath, plan });
    } finally {
      await rm(inventoryPath, { recursive: true, force: true });
    }
  }
}
