import type { Command } from "commander";
import { compareRules } from "@/lib/changes/change";
import { isUserError } from "@/lib/errors/user-error";
import type { Impact } from "@/lib/impact/impact";
import type { RuleSet } from "@/lib/rules/edition";
import type { Rule } from "@/lib/rules/rule";
import { segmentOption, type Invocation } from "./api-command";
import { describeDifferences } from "./describe-differences";
import { describeImpact, refuseBreakage } from "./describe-impact";

export interface ChangeFlags {
  segment?: string;
  dryRun?: boolean;
  force?: boolean;
}

export function withChangeOptions(command: Command): Command {
  return command
    .addOption(segmentOption())
    .option("--dry-run", "Show and check the change, but do not make it")
    .option("--force", "Make it even if it breaks known queries");
}

export async function readRuleSet({
  api,
  flags: { segment },
}: Invocation<ChangeFlags>): Promise<RuleSet> {
  const { content, etag } = await api.send<Rule[]>("GET", "/aggregations/rules", {
    query: { segment },
  });
  return { rules: content, etag };
}

/** Shows a change and its impact, then makes it, unless someone else has changed the rules meanwhile. */
export async function changeRules(
  invocation: Invocation<ChangeFlags>,
  before: RuleSet,
  after: Rule[],
  path = "/aggregations/rules",
): Promise<void> {
  const { api, output, flags } = invocation;
  const differences = compareRules(before.rules, after);
  if (differences.length === 0) return output.result({ differences }, () => ["Nothing differs."]);

  const impact = await assess(invocation, after);
  output.result({ differences, impact }, () => [
    ...describeDifferences(differences),
    ...(impact ? ["", ...describeImpact(impact)] : []),
  ]);
  refuseBreakage(impact, flags.force);
  if (flags.dryRun) return output.note("This was a dry run, so nothing is changed.");
  await api.post(path, { query: { segment: flags.segment }, json: after, ifMatch: before.etag });
  output.note("Saved.");
}

/** With --force, a key that may not read the impact can do without it. */
async function assess(
  { api, flags }: Invocation<ChangeFlags>,
  rules: Rule[],
): Promise<Impact | undefined> {
  try {
    return await api.post<Impact>("/api/impact", {
      query: { segment: flags.segment },
      json: rules,
    });
  } catch (error) {
    if (flags.force && isUserError(error) && error.status === 401) return undefined;
    throw error;
  }
}
