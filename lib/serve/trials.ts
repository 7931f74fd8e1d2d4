import type { Actor } from "@/lib/auth/actor";
import { UserError } from "@/lib/errors/user-error";
import type { Reader } from "@/lib/impact/impact";
import type { QueryApi } from "@/lib/query/options";
import { describeUsage } from "@/lib/recommendations/demands";
import type { Rule } from "@/lib/rules/rule";
import { swapRules, type RuleSwap } from "@/lib/rules/rule-edits";
import type { Edit, Rulebook } from "@/lib/rules/rulebook";
import { reportOn, type TrialReport } from "@/lib/trials/report";
import { discardingSwap, findTrial, findTrialObstacle, listTrials } from "@/lib/trials/trial";
import { promotingSwap, startingSwap, type Trial } from "@/lib/trials/trial";
import type { Aggregator } from "./aggregator";
import type { Inquirer } from "./inquirer";

interface Options {
  rulebook: Rulebook;
  inquirer: Inquirer;
  aggregator: Aggregator;
  queryApi: QueryApi;
  scrapeIntervalMs: number;
}

/** Starts, reports on and ends trials. */
export class Trials {
  constructor(private readonly options: Options) {}

  list(): Trial[] {
    const { current, history } = this.options.rulebook;
    return listTrials(current.plan, history);
  }

  find(segmentId: string, metric: string): Trial {
    return findTrial(this.list(), segmentId, metric);
  }

  async start(actor: Actor, segmentId: string, rule: Rule): Promise<Trial> {
    const swap = startingSwap(this.options.rulebook.current, segmentId, rule);
    const obstacle = findTrialObstacle(rule) ?? findRuleReader(await this.readersUnder(swap));
    if (obstacle) throw new UserError(`${rule.metric} gets no trial: ${obstacle}`, 409);
    await this.options.rulebook.write(actor, editOf(swap, "Started"));
    return this.find(segmentId, rule.metric);
  }

  async report(trial: Trial): Promise<TrialReport> {
    const { aggregator, queryApi, scrapeIntervalMs } = this.options;
    return reportOn(trial, await this.readersUnder(promotingSwap(trial)), {
      evaluate: queryApi.evaluate,
      publishedThroughMs: aggregator.progress?.publishedThroughMs ?? 0,
      scrapeIntervalMs,
    });
  }

  async promote(actor: Actor, trial: Trial, { isForced }: { isForced: boolean }): Promise<void> {
    const edit = editOf(promotingSwap(trial), "Promoted");
    if (!isForced) await this.options.inquirer.requireNoBreakage(edit);
    await this.options.rulebook.write(actor, edit);
  }

  async discard(actor: Actor, trial: Trial): Promise<void> {
    await this.options.rulebook.write(actor, editOf(discardingSwap(trial), "Discarded"));
  }

  private readersUnder(swap: RuleSwap): Promise<Reader[]> {
    const { inquirer, rulebook } = this.options;
    const { segmentId, metric } = swap;
    return inquirer.ask("findReaders", rulebook.preview(swapRules([swap])), { segmentId, metric });
  }
}

function findRuleReader(readers: Reader[]): string | undefined {
  const reader = readers.find(({ usage }) => usage.kind === "rule");
  return reader && `${describeUsage(reader.usage)} reads it, and would count both forms`;
}

function editOf(swap: RuleSwap, verb: string): Edit {
  return (edition) => ({
    ...swapRules([swap])(edition),
    summary: `${verb} the trial of ${swap.metric}`,
  });
}
