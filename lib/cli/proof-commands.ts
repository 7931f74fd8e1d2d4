import type { Command } from "commander";
import { UserError } from "@/lib/errors/user-error";
import type { Impact } from "@/lib/impact/impact";
import { parseRule, parseRules } from "@/lib/rules/parse-rules";
import type { Rule } from "@/lib/rules/rule";
import { table } from "@/lib/text/table";
import { formatDeviation } from "@/lib/trials/compare-answers";
import type { Finding, TrialReport } from "@/lib/trials/report";
import type { Trial } from "@/lib/trials/trial";
import type { ApiClient } from "./api-client";
import { segmentOption, withApi } from "./api-command";
import { describeImpact } from "./describe-impact";
import { readJsonFile } from "./files";
import { EXIT_FINDINGS, formatTime } from "./output";
import { readSegmentNames } from "./segment-commands";

interface Flags {
  segment?: string;
  file?: string;
  force?: boolean;
}

/** The proofs before applying: `impact` and `trial`. */
export function addProofCommands(program: Command): void {
  program
    .command("impact <file>")
    .description(
      "Says what a rule set would save and break in place of a segment's, saving nothing",
    )
    .addOption(segmentOption())
    .action(showImpact);

  const trial = program
    .command("trial")
    .description("Stores a metric both raw and aggregated, to compare its queries' answers");
  const onMetric = (name: string, description: string): Command =>
    trial.command(`${name} <metric>`).description(description).addOption(segmentOption());

  trial.command("list").description("Lists the trials of all segments").action(listTrials);
  onMetric("start", "Tries the rule that is recommended for the metric")
    .option("-f, --file <file>", "Try the rule in this file instead")
    .action(startTrial);
  onMetric("report", "Runs the metric's known queries on both forms").action(showReport);
  onMetric("promote", "Keeps the rule, and stops storing the raw series")
    .option("--force", "Even if that breaks a known query")
    .action(promoteTrial);
  onMetric("discard", "Goes back to how the metric was stored before").action(discardTrial);
}

const showImpact = withApi<Flags>(async ({ api, output, args: [path], flags: { segment } }) => {
  const json = await readJsonFile(path, parseRules);
  const impact = await api.post<Impact>("/api/impact", { query: { segment }, json });
  output.report(impact, () => describeImpact(impact));
  if (impact.brokenCount > 0) process.exitCode = EXIT_FINDINGS;
});

const listTrials = withApi(async ({ api, output }) => {
  const trials = await api.get<Trial[]>("/api/trials");
  // A key that may not read the segments makes do with their ids.
  const names = await readSegmentNames(api).catch(() => undefined);
  output.list(
    trials,
    {
      Metric: ({ metric }) => metric,
      Segment: ({ segmentId }) => names?.get(segmentId) ?? segmentId,
      Since: ({ startedAtMs }) => (startedAtMs === undefined ? "" : formatTime(startedAtMs)),
    },
    "No rule is on trial.",
  );
});

const startTrial = withApi<Flags>(async ({ api, output, args: [metric], flags }) => {
  const { segment, file } = flags;
  const json = file
    ? await readJsonFile(file, (content) => parseRule(content, metric))
    : await findRecommended(api, segment, metric);
  await api.post("/api/trials", { query: { segment }, json });
  output.note(`${metric} is on trial. A reader that bypasses Metricfold now counts it twice.`);
});

const showReport = withApi<Flags>(async ({ api, output, args: [metric], flags: { segment } }) => {
  const report = await api.get<TrialReport>("/api/trials/report", { segment, metric });
  output.result(report, () => describeReport(report));
  if (report.findings.some(({ outcome }) => outcome === "broken")) process.exitCode = EXIT_FINDINGS;
});

const promoteTrial = withApi<Flags>(async ({ api, output, args: [metric], flags }) => {
  const query = { segment: flags.segment, metric, force: String(flags.force === true) };
  await api.post("/api/trials/promote", { query });
  output.note(`The rule for ${metric} is in force.`);
});

const discardTrial = withApi<Flags>(async ({ api, output, args: [metric], flags: { segment } }) => {
  await api.send("DELETE", "/api/trials", { query: { segment, metric } });
  output.note(`${metric} is stored as it was before the trial.`);
});

async function findRecommended(
  api: ApiClient,
  segment: string | undefined,
  metric: string,
): Promise<Rule> {
  const rules = await api.get<Rule[]>("/aggregations/recommendations", { segment });
  const rule = rules.find((each) => each.metric === metric);
  if (rule) return rule;
  throw new UserError(`no rule is recommended for ${metric} in this segment; give one with --file`);
}

function describeReport({ findings, queryCount }: TrialReport): string[] {
  if (findings.length === 0) return ["No known query reads this metric."];
  const rows = findings.map((finding) => [
    describeOutcome(finding),
    finding.place || finding.query,
    finding.explanation,
  ]);
  const rest =
    queryCount > findings.length ? [`These are the most used of ${queryCount} queries.`] : [];
  return [...table(["Outcome", "Query", "Why"], rows).split("\n"), ...rest];
}

function describeOutcome({ outcome, deviation = 0, readyAtMs }: Finding): string {
  if (outcome === "different") return `off by ${formatDeviation(deviation)}`;
  if (outcome !== "no-data") return outcome;
  return readyAtMs === undefined ? "no data" : `no data until ${formatTime(readyAtMs)}`;
}
