import type { Logger } from "pino";

/** Stops things in the reverse order of their start. One that fails does not hold up the rest. */
export class Teardown {
  private readonly steps: Array<() => unknown> = [];

  constructor(private readonly logger: Logger) {}

  add(step: () => unknown): void {
    this.steps.push(step);
  }

  async run(): Promise<void> {
    for (const step of this.steps.splice(0).reverse()) {
      try {
        await step();
      } catch (error) {
        this.logger.error({ err: error }, "could not stop cleanly");
      }
    }
  }
}
