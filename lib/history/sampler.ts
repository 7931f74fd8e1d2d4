import type { Logger } from "pino";
import type { Census } from "@/lib/aggregation/reports";
import type { Clock } from "@/lib/time/clock";
import { SAMPLE_INTERVAL_MS, type SeriesHistory } from "./series-history";
import { totalOf } from "./totals";

interface Options {
  history: SeriesHistory;
  /** Undefined while nobody can count, which leaves a gap in the charts. */
  takeCensus(): Promise<Census | undefined>;
  clock: Clock;
  logger: Logger;
}

/** Records the series counts at the start of each step. Returns the function that stops it. */
export function startSampling({ history, takeCensus, clock, logger }: Options): () => void {
  let timer: NodeJS.Timeout | undefined;
  let hasSeenSeries = false;

  async function sample(): Promise<void> {
    try {
      const census = await takeCensus();
      // The wait for the first sender is left out, so that no chart opens with a leap from zero.
      hasSeenSeries ||= totalOf(census?.segments ?? []).received > 0;
      if (census && hasSeenSeries) await history.record(census, clock());
    } catch (error) {
      logger.error({ err: error }, "could not record the series counts");
    }
    if (timer) schedule();
  }

  function schedule(): void {
    timer = setTimeout(sample, SAMPLE_INTERVAL_MS - (clock() % SAMPLE_INTERVAL_MS));
  }

  schedule();
  return () => {
    clearTimeout(timer);
    timer = undefined;
  };
}
