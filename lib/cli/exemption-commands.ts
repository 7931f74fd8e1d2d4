import { Option, type Command } from "commander";
import {
  keptLabelsOf,
  type ExemptionDraft,
  type StoredExemption,
} from "@/lib/recommendations/exemption";
import { MATCH_TYPES, spellMetric, type MatchType } from "@/lib/rules/rule";
import { commaList, segmentOption, verb, withApi, type Invocation } from "./api-command";
import { formatTime, type Columns } from "./output";

const EXEMPTIONS = "/v1/recommendations/exemptions";

interface Flags {
  segment?: string;
  matchType?: MatchType;
  keepLabels?: string[];
  reason?: string;
  expiresIn?: string;
}

const COLUMNS: Columns<StoredExemption> = {
  Metric: spellMetric,
  Keeps: (exemption) => keptLabelsOf(exemption).join(", ") || "every label",
  Expires: ({ expires_at }) =>
    Date.parse(expires_at ?? "") > 0 ? formatTime(expires_at ?? "") : "never",
  Reason: ({ reason = "" }) => reason,
  Id: ({ id }) => id,
};

export function addExemptionCommands(program: Command): void {
  verb(program, "show")
    .command("exemptions")
    .description("What the recommendations must leave alone")
    .addOption(segmentOption())
    .action(
      withApi<Flags>(async ({ api, output, flags: { segment } }) => {
        const { result } = await api.get<{ result: StoredExemption[] }>(EXEMPTIONS, { segment });
        output.list(result, COLUMNS, "There are no exemptions.");
      }),
    );
  withFields(verb(program, "create").command("exemption [metric]"))
    .description("Keeps a metric, or some labels, out of the recommendations")
    .action(withApi(create));
  withFields(verb(program, "edit").command("exemption <id>"))
    .description("Changes what the options name, and leaves the rest")
    .action(withApi(edit));
  verb(program, "delete")
    .command("exemption <id>")
    .description("Removes an exemption")
    .addOption(segmentOption())
    .action(
      withApi<Flags>(async ({ api, output, args: [id], flags: { segment } }) => {
        await api.send("DELETE", pathOf(id), { query: { segment } });
        output.note("Removed the exemption.");
      }),
    );
}

function withFields(command: Command): Command {
  return command
    .addOption(segmentOption())
    .addOption(new Option("--match-type <type>", "How the metric is matched").choices(MATCH_TYPES))
    .option(
      "--keep-labels <labels>",
      "Only these labels, between commas; else the whole metric",
      commaList,
    )
    .option("--reason <text>", "Why, for those who come after you")
    .option("--expires-in <duration>", "How long it lasts, such as 30d; else for good");
}

async function create({ api, output, args: [metric], flags }: Invocation<Flags>): Promise<void> {
  const request = { query: { segment: flags.segment }, json: merge({ metric }, flags) };
  const { result } = await api.post<{ result: StoredExemption }>(EXEMPTIONS, request);
  output.result(result, () => [`Added the exemption ${result.id}.`]);
}

async function edit({ api, output, args: [id], flags }: Invocation<Flags>): Promise<void> {
  const query = { segment: flags.segment };
  const read = async (): Promise<StoredExemption> =>
    (await api.get<{ result: StoredExemption }>(pathOf(id), query)).result;
  // An interval counts from each save, so the time that it gave stands in for it.
  const { active_interval, ...before } = await read();
  await api.send("PUT", pathOf(id), { query, json: merge(before, flags) });
  output.result(await read(), () => ["Changed the exemption."]);
}

function merge(draft: ExemptionDraft, flags: Flags): ExemptionDraft {
  return {
    ...draft,
    match_type: flags.matchType ?? draft.match_type,
    keep_labels: flags.keepLabels ?? draft.keep_labels,
    // It would outweigh the labels.
    disable_recommendations: flags.keepLabels?.length ? undefined : draft.disable_recommendations,
    reason: flags.reason ?? draft.reason,
    active_interval: flags.expiresIn,
  };
}

function pathOf(id: string): string {
  return `${EXEMPTIONS}/${encodeURIComponent(id)}`;
}
