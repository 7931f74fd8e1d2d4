import { AUTO_APPLY_AUTHOR } from "@/lib/auth/actor";
import type { Database } from "@/lib/db/database";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import { swapRules } from "@/lib/rules/rule-edits";
import type { Rulebook } from "@/lib/rules/rulebook";
import type { Clock } from "@/lib/time/clock";
import { listSources } from "@/lib/usage/source-store";
import { chooseVerdicts, findHolds, type Choice } from "./auto-apply";
import type { AutoApplySetting } from "./auto-apply-setting";
import { readConfig } from "./config";
import { readLastRun, readVerdicts } from "./verdict-store";

interface Options {
  db: Database;
  clock: Clock;
  rulebook: Rulebook;
  watchMs: number;
}

export interface AutoApplyState {
  /** While there are any, nothing is applied. */
  holds: string[];
  lastAppliedAtMs: number | undefined;
  /** The segments that have it turned on. */
  segments: Array<{ segmentId: string; pending: number; passedOver: Choice["passedOver"] }>;
}

/** Applies the stored verdicts in the segments that ask for it. */
export class AutoApplier {
  constructor(private readonly options: Options) {}

  async apply(): Promise<void> {
    const { db, rulebook } = this.options;
    const run = await readLastRun(db);
    const verdicts = [...(await this.choose()).values()].flatMap(({ chosen }) => chosen);
    if (verdicts.length === 0 || (await this.holds()).length > 0) return;
    // Verdicts on older rules wait for the next run.
    if (run?.planVersion !== rulebook.current.plan.version) return;

    const swaps = verdicts.map(({ segmentId, metric, currentRule, rule }) => {
      return { segmentId, metric, from: currentRule, to: rule };
    });
    await rulebook.write({ name: AUTO_APPLY_AUTHOR }, swapRules(swaps));
  }

  async state(): Promise<AutoApplyState> {
    const { changes } = this.options.rulebook;
    return {
      holds: await this.holds(),
      lastAppliedAtMs: changes.findLast(({ author }) => author === AUTO_APPLY_AUTHOR)?.createdAtMs,
      segments: Array.from(await this.choose(), ([segmentId, { chosen, passedOver }]) => {
        return { segmentId, pending: chosen.length, passedOver };
      }),
    };
  }

  private async holds(): Promise<string[]> {
    const { db, clock, watchMs } = this.options;
    return findHolds({
      run: await readLastRun(db),
      sources: await listSources(db),
      watchMs,
      nowMs: clock(),
    });
  }

  private async choose(): Promise<Map<string, Choice>> {
    const { db, rulebook } = this.options;
    const settings = new Map<string, AutoApplySetting | null | undefined>([
      [DEFAULT_SEGMENT_ID, (await readConfig(db)).auto_apply],
      ...rulebook.current.segments.map(({ id, auto_apply }) => [id, auto_apply] as const),
    ]);
    const choices = new Map<string, Choice>();
    for (const [segmentId, setting] of settings) {
      if (!setting?.enabled) continue;
      const verdicts = await readVerdicts(db, { segmentId, actions: ["add", "update", "remove"] });
      choices.set(segmentId, chooseVerdicts(verdicts, setting));
    }
    return choices;
  }
}
