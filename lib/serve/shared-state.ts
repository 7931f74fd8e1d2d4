import type { Logger } from "pino";
import type { KeyStore } from "@/lib/auth/key-store";
import { messageOf } from "@/lib/errors/user-error";
import type { Rulebook } from "@/lib/rules/rulebook";
import { SECOND_MS } from "@/lib/time/duration";
import { within } from "@/lib/time/within";

const POLL_MS = SECOND_MS / 2;
/** Several polls, so that every node's queries know of a change of rules before it takes effect. */
export const PLAN_LEAD_MS = 2 * SECOND_MS;
/** A request waits this long for the database, and then goes by what the node knows. */
const PATIENCE_MS = SECOND_MS;

interface Options {
  rulebook: Rulebook;
  keyStore: KeyStore;
  logger: Logger;
}

/** Keeps the rules and keys in a node's memory up with what other nodes write to the database. */
export class SharedState {
  private lastRead: Promise<void> = Promise.resolve();
  private nextRead: Promise<void> | undefined;
  private isFailing = false;

  constructor(private readonly options: Options) {}

  /** After this, a client sees what it has just written through another node. Never rejects. */
  catchUp(): Promise<void> {
    this.nextRead ??= this.lastRead.then(() => {
      this.nextRead = undefined;
      this.lastRead = this.read();
      return this.lastRead;
    });
    return within(PATIENCE_MS, this.nextRead).catch(() => undefined);
  }

  /** Returns the function that stops it. */
  watch(): () => void {
    const timer = setInterval(() => void this.catchUp(), POLL_MS);
    return () => clearInterval(timer);
  }

  private async read(): Promise<void> {
    const { rulebook, keyStore, logger } = this.options;
    try {
      await Promise.all([rulebook.refresh(), keyStore.load()]);
      if (this.isFailing) logger.info("The database is answering again");
      this.isFailing = false;
    } catch (error) {
      const cause = messageOf(error).trim().split("\n").at(-1);
      if (!this.isFailing) {
        logger.warn(
          `The database is not answering (${cause}); going on under the last rules and keys`,
        );
      }
      this.isFailing = true;
    }
  }
}
