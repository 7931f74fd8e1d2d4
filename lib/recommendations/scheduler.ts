import type { Logger } from "pino";
import type { Database } from "@/lib/db/database";
import { isUserError } from "@/lib/errors/user-error";
import type { Clock } from "@/lib/time/clock";
import { HOUR_MS, MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import { readSeenQueriesVersion } from "@/lib/usage/usage-store";
import { readInputs } from "./inputs";
import type { RecommendationRun } from "./recommendation";
import { readLastRun } from "./verdict-store";

const CHECK_INTERVAL_MS = MINUTE_MS;
const MAX_AGE_MS = 12 * HOUR_MS;
/** After a start, senders and dashboards arrive one by one, and somebody is watching. */
const WARM_UP_MS = 2 * MINUTE_MS;
const WARM_UP_CHECK_INTERVAL_MS = 5 * SECOND_MS;
const SERIES_GROWTH_TO_RUN = 1.1;

interface Options {
  db: Database;
  clock: Clock;
  logger: Logger;
  planVersion(): number;
  /** In a cluster, only one node checks. */
  isInCharge(): Promise<boolean>;
  /** How many series senders are writing now. */
  activeSeries(): Promise<number>;
  poll(request: { isUrgent: boolean }): Promise<void>;
  run(): Promise<RecommendationRun>;
  /** Called while the stored verdicts are up to date. */
  autoApply(): Promise<void>;
}

/** Runs the recommender when usage, rules or series have changed, and never twice at once. */
export class RecommendationScheduler {
  private timer: NodeJS.Timeout | undefined;
  private isStarted = false;
  private lastRun: Promise<unknown> = Promise.resolve();
  private waitingRun: Promise<RecommendationRun> | undefined;
  private judgedUsageVersion: string | undefined;

  constructor(private readonly options: Options) {}

  start(): void {
    this.isStarted = true;
    this.scheduleCheck(this.options.clock() + WARM_UP_MS);
  }

  stop(): void {
    this.isStarted = false;
    clearTimeout(this.timer);
  }

  /** Answers with a run that began after the call. Callers that wait together share one. */
  runNow(): Promise<RecommendationRun> {
    if (this.waitingRun) return this.waitingRun;
    const run = this.lastRun.then(async () => {
      this.waitingRun = undefined;
      const usageVersion = await readSeenQueriesVersion(this.options.db);
      const finished = await this.options.run();
      this.judgedUsageVersion = usageVersion;
      return finished;
    });
    this.waitingRun = run;
    // The caller hears of a failure; the next run only waits for this one to end.
    this.lastRun = run.catch(() => undefined);
    return run;
  }

  /** Reads every source afresh, runs, and applies what may be applied. */
  async runOnDemand(): Promise<RecommendationRun> {
    await this.options.poll({ isUrgent: true });
    const run = await this.runNow();
    await this.options.autoApply();
    return run;
  }

  /** What happens every minute. */
  async check(): Promise<void> {
    await this.options.poll({ isUrgent: false });
    if (await this.isDue()) await this.runNow();
    await this.options.autoApply();
  }

  /** Whether the rules, the sources or the protections have changed since that run. */
  async isOutdated(run: RecommendationRun): Promise<boolean> {
    const { db, clock, planVersion } = this.options;
    if (run.planVersion !== planVersion()) return true;
    return run.inputsVersion !== (await readInputs(db, clock())).version;
  }

  async isDue(): Promise<boolean> {
    const { db, clock, activeSeries } = this.options;
    const last = await readLastRun(db);
    const series = await activeSeries();
    if (!last) return series > 0;
    return (
      (await this.isOutdated(last)) ||
      clock() - last.finishedAtMs >= MAX_AGE_MS ||
      series > last.seriesCount * SERIES_GROWTH_TO_RUN ||
      (await readSeenQueriesVersion(db)) !== this.judgedUsageVersion
    );
  }

  private logFailure(error: unknown): void {
    const { logger } = this.options;
    if (isUserError(error)) logger.warn(`could not run the recommender: ${error.message}`);
    else logger.error({ err: error }, "could not run the recommender");
  }

  private scheduleCheck(warmUntilMs: number): void {
    const isWarm = this.options.clock() >= warmUntilMs;
    const check = async (): Promise<void> => {
      try {
        if (await this.options.isInCharge()) await this.check();
      } catch (error) {
        if (this.isStarted) this.logFailure(error);
      }
      if (this.isStarted) this.scheduleCheck(warmUntilMs);
    };
    this.timer = setTimeout(check, isWarm ? CHECK_INTERVAL_MS : WARM_UP_CHECK_INTERVAL_MS).unref();
  }
}
