import type { Logger } from "pino";
import type { Clock } from "@/lib/time/clock";
import { MINUTE_MS } from "@/lib/time/duration";

/** A component's latest trouble: shown for a minute, and logged once a minute at most. */
export class TroubleNote {
  private message: string | undefined;
  private notedAtMs = -Infinity;
  private loggedAtMs = -Infinity;

  constructor(private readonly context: { clock: Clock; logger: Logger }) {}

  get recent(): string | undefined {
    return this.context.clock() - this.notedAtMs < MINUTE_MS ? this.message : undefined;
  }

  note(message: string): void {
    this.message = message;
    this.notedAtMs = this.context.clock();
    this.log(message);
  }

  /** For trouble that the component shows by itself, for as long as it lasts. */
  log(message: string): void {
    if (this.context.clock() - this.loggedAtMs < MINUTE_MS) return;
    this.loggedAtMs = this.context.clock();
    this.context.logger.warn(message);
  }
}
