import type { Command } from "commander";
import { UserError } from "@/lib/errors/user-error";
import type { VerboseRecommendation } from "@/lib/recommendations/wire";
import { formatRules } from "@/lib/rules/format-rules";
import { parseRules } from "@/lib/rules/parse-rules";
import { spellMetric, type Rule } from "@/lib/rules/rule";
import { positionOfRule } from "@/lib/rules/rule-edits";
import { commaList, segmentOption, verb, withApi, type Invocation } from "./api-command";
import { editText } from "./editor";
import { readJsonFile } from "./files";
import type { Columns } from "./output";
import { changeRules, readRuleSet, withChangeOptions, type ChangeFlags } from "./rule-changes";

type WholeSetFlags = ChangeFlags & { all?: boolean };

const RULE_COLUMNS: Columns<Rule> = {
  Metric: spellMetric,
  Labels({ drop, drop_labels = [], keep_labels = [] }) {
    if (drop) return "drop the metric";
    return keep_labels.length > 0
      ? `keep ${keep_labels.join(", ")}`
      : `drop ${drop_labels.join(", ")}`;
  },
  Aggregations: ({ aggregations = [], ingest }) =>
    [...aggregations, ...(ingest ? ["raw too"] : [])].join(", "),
};

const VERBOSE_COLUMNS: Columns<VerboseRecommendation> = {
  Metric: spellMetric,
  Action: (entry) => entry.recommended_action,
  "Series now": (entry) => entry.current_series_count,
  After: (entry) => entry.recommended_series_count,
  Dashboards: (entry) => entry.usages_in_dashboards,
  Rules: (entry) => entry.usages_in_rules,
  Queries: (entry) => entry.usages_in_queries,
  Labels: RULE_COLUMNS.Labels,
};

export function addRuleCommands(program: Command): void {
  const aggregations = (name: Parameters<typeof verb>[1], args: string, help: string): Command =>
    verb(program, name).command(`aggregations ${args}`).alias("rules").description(help);

  verb(program, "show")
    .command("recommendations")
    .description("The whole recommended rule set; in a pipe, fit for `edit aggregations --all`")
    .addOption(segmentOption())
    .option("--verbose", "Add the action, and the counts of series and usage")
    .option("--action <actions>", "Only these of add, update, keep and remove", commaList)
    .action(withApi(showRecommendations));
  aggregations("show", "[metric...]", "The rules in force, or those of some metrics")
    .addOption(segmentOption())
    .action(withApi(show));
  withChangeOptions(
    aggregations("create", "<file>", "Adds the rules in a JSON file, or in - for standard input"),
  ).action(withApi(create));
  withChangeOptions(
    aggregations(
      "edit",
      "[file]",
      "Changes the rules that a JSON file names, or opens all in $EDITOR",
    ),
  )
    .option("--all", "The file is the whole set: add and remove rules to match it")
    .action(withApi(edit));
  withChangeOptions(aggregations("delete", "[metric...]", "Removes the rules of some metrics"))
    .option("--all", "Remove every rule of the segment")
    .action(withApi(remove));
  withChangeOptions(
    aggregations("restore", "<version>", "Brings back the rules as of a version in `show changes`"),
  ).action(withApi(restore));
}

async function showRecommendations({
  api,
  output,
  flags,
}: Invocation<{ segment?: string; verbose?: boolean; action?: string[] }>): Promise<void> {
  const { segment, verbose = false, action } = flags;
  const entries = await api.get<VerboseRecommendation[]>("/aggregations/recommendations", {
    segment,
    action,
    verbose: String(verbose),
  });
  output.list(entries, verbose ? VERBOSE_COLUMNS : RULE_COLUMNS, "Nothing is recommended.");
}

async function show(invocation: Invocation<ChangeFlags>): Promise<void> {
  const { output, args: metrics } = invocation;
  const { rules } = await readRuleSet(invocation);
  const shown =
    metrics.length > 0 ? metrics.map((metric) => rules[positionOfRule(rules, metric)]) : rules;
  output.list(shown, RULE_COLUMNS, "There are no rules.");
}

async function create(invocation: Invocation<ChangeFlags>): Promise<void> {
  const added = await readRules(invocation.args[0]);
  const before = await readRuleSet(invocation);
  const metrics = new Set(before.rules.map(({ metric }) => metric));
  const clash = added.find(({ metric }) => metrics.has(metric));
  if (clash) {
    throw new UserError(
      `there is a rule for "${clash.metric}" already; change it with \`edit aggregations\``,
    );
  }
  await changeRules(invocation, before, [...before.rules, ...added]);
}

async function edit(invocation: Invocation<WholeSetFlags>): Promise<void> {
  const [file] = invocation.args;
  const before = await readRuleSet(invocation);
  const replaceAll = async (path: string): Promise<void> =>
    changeRules(invocation, before, await readRules(path));
  if (!file) return editText("rules.json", formatRules(before.rules), replaceAll);
  if (invocation.flags.all) return replaceAll(file);

  const after = new Map(before.rules.map((rule) => [rule.metric, rule]));
  for (const rule of await readRules(file)) {
    if (!after.has(rule.metric)) {
      throw new UserError(
        `there is no rule for "${rule.metric}"; add it with \`create aggregations\`, or pass --all`,
      );
    }
    after.set(rule.metric, rule);
  }
  await changeRules(invocation, before, [...after.values()]);
}

async function remove(invocation: Invocation<WholeSetFlags>): Promise<void> {
  const {
    args: metrics,
    flags: { all = false },
  } = invocation;
  if (all === metrics.length > 0) throw new UserError("either name some metrics, or pass --all");
  const before = await readRuleSet(invocation);
  const positions = new Set(metrics.map((metric) => positionOfRule(before.rules, metric)));
  await changeRules(
    invocation,
    before,
    all ? [] : before.rules.filter((_, position) => !positions.has(position)),
  );
}

async function restore(invocation: Invocation<ChangeFlags>): Promise<void> {
  const { api, args, flags } = invocation;
  const path = `/api/rules/versions/${encodeURIComponent(args[0])}`;
  const past = await api.get<Rule[]>(path, { segment: flags.segment });
  await changeRules(invocation, await readRuleSet(invocation), past, `${path}/restore`);
}

/** A list of rules, or a single one. */
function readRules(path: string): Promise<Rule[]> {
  return readJsonFile(path, (content) =>
    parseRules(Array.isArray(content) || !content ? content : [content]),
  );
}
