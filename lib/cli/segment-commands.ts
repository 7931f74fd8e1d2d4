import type { Command } from "commander";
import { UserError } from "@/lib/errors/user-error";
import { modeOf } from "@/lib/recommendations/auto-apply-mode";
import type { AutoApplyMode } from "@/lib/recommendations/auto-apply-mode";
import type { Segment } from "@/lib/segments/segment";
import type { ApiClient } from "./api-client";
import { verb, withApi, type Invocation } from "./api-command";
import { autoApplyOf, autoApplyOption, given, requireSome } from "./edit-options";
import type { Columns } from "./output";

const SEGMENTS = "/aggregations/rules/segments";

interface SegmentFlags {
  name?: string;
  selector?: string;
  fallback?: boolean;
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
    .addOption(autoApplyOption("Apply its recommendations unasked"))
    .action(withApi(createSegment));
  verb(program, "edit")
    .command("segment <segment>")
    .description("Changes what the options name, and leaves the rest")
    .option("--name <name>", "A new name")
    .option("--selector <selector>", selectorHelp)
    .option("--fallback", fallbackHelp)
    .option("--no-fallback", "Do not")
    .addOption(autoApplyOption("Apply its recommendations unasked"))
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
  if (!before) {
    throw new UserError(`there is no segment "${reference}"; \`show segments\` lists them`);
  }
  const segment = { ...before, ...fields };
  await api.send("PUT", SEGMENTS, { query: { segment: before.id }, json: segment });
  output.result(segment, () => [`Changed the segment ${segment.name}.`]);
}

function fieldsOf(flags: SegmentFlags): object {
  const { name, selector, fallback } = flags;
  return given({ name, selector, fallback_to_default: fallback, auto_apply: autoApplyOf(flags) });
}
