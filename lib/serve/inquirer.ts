import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { ArgumentsOf, ResultOf, Worker } from "@/lib/dispatch/worker";
import { UserError } from "@/lib/errors/user-error";
import type { Impact } from "@/lib/impact/impact";
import type { Inquiries, InquiryRequests } from "@/lib/impact/protocol";
import type { Edit, Rulebook } from "@/lib/rules/rulebook";
import { plural } from "@/lib/text/plural";
import type { Clock } from "@/lib/time/clock";
import type { UsageRecorder } from "@/lib/usage/recorder";
import type { Aggregator } from "./aggregator";

const NAMED_IN_REFUSAL = 10;

interface Options {
  worker: Pick<Worker<{ config: unknown; requests: InquiryRequests; events: object }>, "ask">;
  aggregator: Aggregator;
  rulebook: Rulebook;
  usage: UsageRecorder;
  dataFolder: string;
  clock: Clock;
}

/** Puts questions on series and usage to the recommendation worker, with an inventory to go by. */
export class Inquirer {
  private lending: Promise<void> | undefined;

  constructor(private readonly options: Options) {}

  async ask<Method extends keyof Inquiries>(
    method: Method,
    ...args: ArgumentsOf<InquiryRequests[Method]>
  ): Promise<ResultOf<InquiryRequests[Method]>> {
    const { worker, usage } = this.options;
    this.lending ??= this.lendInventory().finally(() => (this.lending = undefined));
    await Promise.all([this.lending, usage.flush()]);
    return worker.ask(method, ...args);
  }

  /** What an edit of rules would do if it were written now. */
  impactOf(edit: Edit): Promise<Impact> {
    const { rulebook } = this.options;
    return this.ask("assessImpact", rulebook.current.plan, rulebook.preview(edit));
  }

  async requireNoBreakage(edit: Edit): Promise<void> {
    const { broken, brokenCount } = await this.impactOf(edit);
    if (brokenCount === 0) return;
    const lines = [
      `this breaks ${plural(brokenCount, "known query", "known queries")}; to save it all the same, add ?force=true, or --force on the command line`,
      ...broken
        .slice(0, NAMED_IN_REFUSAL)
        .map(({ place, query, metric, reason }) => `${place || query}: ${metric}: ${reason}`),
    ];
    throw new UserError(lines.join("\n"), 409);
  }

  private async lendInventory(): Promise<void> {
    const { worker, aggregator, dataFolder, clock } = this.options;
    if (await worker.ask("hasFreshInventory")) return;
    const path = join(dataFolder, "inquiry.snapshot");
    try {
      const startedAtMs = clock();
      await aggregator.worker.ask("saveInventory", path);
      await worker.ask("borrowInventory", path, clock() - startedAtMs);
    } finally {
      await rm(path, { recursive: true, force: true });
    }
  }
}
