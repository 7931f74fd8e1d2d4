import { setImmediate as yieldToOthers } from "node:timers/promises";
import { ApiError } from "./api-error";

const MAX_CASES = 50_000;
const GLANCES_PER_CASE = 100;
const CASES_BETWEEN_PAUSES = 200;

/** Bounds the work of mapping one query, and lets other requests in while it lasts. */
export class Effort {
  private cases = 0;
  private sincePause = 0;

  /** A case is one selector's metric, in one segment and one era. */
  trace(cases: number): Promise<void> {
    this.cases += cases;
    if (this.cases <= MAX_CASES) return this.pauseAfter(cases);
    throw new ApiError(
      "execution",
      `Metricfold: the query meets more than ${MAX_CASES} combinations of a metric, a segment and ` +
        "a change of their rules; name fewer metrics, or ask for a shorter time",
    );
  }

  /** At plans or rules, to find those that matter. A query that meets no rule is never refused. */
  glanceAt(count: number): Promise<void> {
    return this.pauseAfter(count / GLANCES_PER_CASE);
  }

  private async pauseAfter(cases: number): Promise<void> {
    this.sincePause += cases;
    if (this.sincePause < CASES_BETWEEN_PAUSES) return;
    this.sincePause = 0;
    await yieldToOthers();
  }
}
