import { setImmediate as nextTurn } from "node:timers/promises";
import { UserError } from "@/lib/errors/user-error";

const MAX_SEARCHES = 20;

/** However many read the window, the pipeline gets a turn of the event loop after each one. */
export class ReaderTurns {
  private lastTurn: Promise<void> = Promise.resolve();
  private searches = 0;

  next(): Promise<void> {
    this.lastTurn = this.lastTurn.then(() => nextTurn());
    return this.lastTurn;
  }

  /** Starts work that may take many turns, unless too much of that is under way. */
  async search<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.searches >= MAX_SEARCHES) {
      throw new UserError(
        `${MAX_SEARCHES} searches of the logs are under way; try again shortly`,
        429,
      );
    }
    this.searches++;
    try {
      await this.next();
      return await work();
    } finally {
      this.searches--;
    }
  }
}
