import { Option, type Command } from "commander";
import { UserError } from "@/lib/errors/user-error";
import { AUTO_APPLY_MODES, modeOf, settingOf } from "@/lib/recommendations/auto-apply-mode";
import type { AutoApplyMode } from "@/lib/recommendations/auto-apply-mode";
import type { AutoApplySetting } from "@/lib/recommendations/auto-apply-setting";
import type { RecommendationConfig } from "@/lib/recommendations/config";
import type { Segment } from "@/lib/segments/segment";
import type { ApiClient } from "./api-client";
import { commaList, verb, withApi, type Invocation } from "./api-command";
import type { Columns } from "./output";

const SEGMENTS = "/aggregations/rules/segments";
const CONFIG = "/aggregations/recommendations/config";

interface SegmentFlags {
  name?: string;
  selector?: string;
  fallback?: boolean;
  autoApply?: AutoApplyMode;
}

interface ConfigFlags {
  keepLabels?: string[];
  autoApply?: AutoApplyMode;
}

const SEGMENT_COLUMNS: Columns<Segment> = {
  Name: ({ name }) => name,
  Selector: ({ selector }) => selector,
  Fallback: (segment) => (segment.fallback_to_default ? "yes" : "no"),
  "Auto-apply": (segment) => modeOf(segment.auto_apply),
  Id: ({ id }) => id,
};

export function addSegmentCommands(program: Command): void {
  const autoApply = (help: string): Option =>
    new Option("--auto-apply <mode>", help).choices(AUTO_APPLY_MODES);
  const selectorHelp = `One matcher, such as '{team=~"billing|billing-dev"}'`;
  const fallbackHelp = "Use the default segment's rule for a metric that has none here";

  verb(program, "show")
    .command("segments")
    .description("All but the default segment")
    .action(
      withApi(async ({ api, output }) =>
        output.list(await api.get<Segment[]>(SEGMENTS), SEGMENT_COLUMNS, "There are no segments."),
      ),
    );
  verb(program, "create")
    .command("segment <name>")
    .description("Gives the series with some values of a label a rule set of their own")
    .requiredOption("--selector <selector>", selectorHelp)
    .option("--fallback", fallbackHelp)
    .addOption(autoApply("Apply its recommendations unasked"))
    .action(withApi(createSegment));
  verb(program, "edit")
    .command("segment <segment>")
    .description("Changes what the options name, and leaves the rest")
    .option("--name <name>", "A new name")
    .option("--selector <selector>", selectorHelp)
    .option("--fallback", fallbackHelp)
    .option("--no-fallback", "Do not")
    .addOption(autoApply("Apply its recommendations unasked"))
    .action(withApi(editSegment));
  verb(program, "delete")
    .command("segment <segment>")
    .description("Removes a segment that has no rules and no exemptions")
    .action(
      withApi(async ({ api, output, args: [segment] }) => {
        await api.send("DELETE", SEGMENTS, { query: { segment } });
        output.note(`Removed the segment ${segment}.`);
      }),
    );

  verb(program, "show")
    .command("config")
    .description("The labels to keep everywhere, and the default segment's auto-apply")
    .action(
      withApi(async (invocation) => showConfig(invocation, await invocation.api.get(CONFIG))),
    );
  verb(program, "edit")
    .command("config")
    .description("Changes what the options name, and leaves the rest")
    .option(
      "--keep-labels <labels>",
      'Labels never to recommend dropping, between commas; "" for none',
      commaList,
    )
    .addOption(autoApply("Apply the default segment's recommendations unasked"))
    .action(withApi(editConfig));
}

/** Every segment's name by its id. */
export async function readSegmentNames(api: ApiClient): Promise<Map<string, string>> {
  return new Map((await api.get<Segment[]>(SEGMENTS)).map(({ id, name }) => [id, name]));
}

async function createSegment({
  api,
  output,
  args: [name],
  flags,
}: Invocation<SegmentFlags>): Promise<void> {
  const segment = await api.post<Segment>(SEGMENTS, { json: { ...fieldsOf(flags), name } });
  output.result(segment, () => [`Added the segment ${name}, with the id ${segment.id}.`]);
}

async function editSegment({
  api,
  output,
  args: [reference],
  flags,
}: Invocation<SegmentFlags>): Promise<void> {
  const fields = requireSome(fieldsOf(flags));
  const segments = await api.get<Segment[]>(SEGMENTS);
  const before = segments.find(({ id, name }) => id === reference || name === reference);
  if (!before)
    throw new UserError(`there is no segment "${reference}"; \`show segments\` lists them`);
  const segment = { ...before, ...fields };
  await api.send("PUT", SEGMENTS, { query: { segment: before.id }, json: segment });
  output.result(segment, () => [`Changed the segment ${segment.name}.`]);
}

async function editConfig(invocation: Invocation<ConfigFlags>): Promise<void> {
  const { api, flags } = invocation;
  const fields = requireSome(
    given({ keep_labels: flags.keepLabels, auto_apply: autoApplyOf(flags) }),
  );
  const json = { ...(await api.get<RecommendationConfig>(CONFIG)), ...fields };
  showConfig(invocation, await api.post<RecommendationConfig>(CONFIG, { json }));
}

function showConfig({ output }: Invocation<object>, config: RecommendationConfig): void {
  output.result(config, () => [
    `Labels to keep: ${config.keep_labels?.join(", ") || "none"}`,
    `Auto-apply:     ${modeOf(config.auto_apply)}`,
  ]);
}

function fieldsOf(flags: SegmentFlags): object {
  const { name, selector, fallback } = flags;
  return given({ name, selector, fallback_to_default: fallback, auto_apply: autoApplyOf(flags) });
}

function autoApplyOf({ autoApply }: { autoApply?: AutoApplyMode }): AutoApplySetting | undefined {
  return autoApply && settingOf(autoApply);
}

function given(fields: object): object {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}

function requireSome(fields: object): object {
  if (Object.keys(fields).length > 0) return fields;
  throw new UserError("no option says what to change; --help lists them");
}
