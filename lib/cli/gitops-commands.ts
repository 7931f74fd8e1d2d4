import type { Command } from "commander";
import type { Layout, LayoutPreview } from "@/lib/gitops/layout";
import type { Rule } from "@/lib/rules/rule";
import type { Segment } from "@/lib/segments/segment";
import { plural } from "@/lib/text/plural";
import { withApi, type Invocation } from "./api-command";
import { describeDifferences } from "./describe-differences";
import { describeImpact, refuseBreakage } from "./describe-impact";
import { readLayout, writeLayout } from "./layout-folder";
import { EXIT_FINDINGS } from "./output";

interface ApplyFlags {
  dryRun?: boolean;
  force?: boolean;
}

export function addGitOpsCommands(program: Command): void {
  program
    .command("pull <folder>")
    .description("Writes segments.json, rules.json and a rules-NAME.json for each segment")
    .action(withApi(pull));
  program
    .command("diff <folder>")
    .description("Shows what apply would change, and exits with 2 if that is anything")
    .action(
      withApi(async (invocation) => {
        const { changes } = await preview(invocation, await readLayout(invocation.args[0]));
        if (changes.length > 0) process.exitCode = EXIT_FINDINGS;
      }),
    );
  program
    .command("apply <folder>")
    .description("Makes the segments and rules match the folder's files, all or nothing")
    .option("--dry-run", "Show and check the change, but do not make it")
    .option("--force", "Apply it even if it breaks known queries")
    .action(withApi(apply));
}

async function pull({ api, output, args: [folder] }: Invocation<object>): Promise<void> {
  const listing = await api.get<Array<{ segment: Segment; rules: Rule[] }>>(
    "/aggregations/segmented_rules",
  );
  const files = await writeLayout(folder, {
    segments: listing.map(({ segment }) => segment).filter(({ id }) => id),
    ruleSets: listing.map(({ segment, rules }) => ({ segment: segment.name, rules })),
  });
  output.report(files, () => [
    `Wrote ${plural(files.written.length, "file")} to ${folder}.`,
    ...files.removed.map((file) => `Removed ${file}, as its segment is gone.`),
    ...files.strays.map((file) => `Left ${file}, which belongs to no segment.`),
  ]);
}

async function apply(invocation: Invocation<ApplyFlags>): Promise<void> {
  const { api, output, args, flags } = invocation;
  const layout = await readLayout(args[0]);
  const { changes, impact } = await preview(invocation, layout);
  if (changes.length === 0) return;
  refuseBreakage(impact, flags.force);
  if (flags.dryRun) return output.note("This was a dry run, so nothing is changed.");
  await api.post("/api/layout", { json: layout, query: { force: String(flags.force === true) } });
  output.note("Applied.");
}

async function preview(
  { api, output }: Invocation<object>,
  layout: Layout,
): Promise<LayoutPreview> {
  const answer = await api.post<LayoutPreview>("/api/layout/diff", { json: layout });
  output.report(answer, () => {
    if (!answer.impact) return ["The files match what is in force."];
    const lines = answer.changes.flatMap(({ subject, segmentName, differences }, index) => {
      const title =
        subject === "rules" ? [`Rules of ${segmentName}`] : index === 0 ? ["Segments"] : [];
      return [...title, ...describeDifferences(differences)];
    });
    return [...lines, "", ...describeImpact(answer.impact)];
  });
  return answer;
}
