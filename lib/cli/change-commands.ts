import type { Command } from "commander";
import type { ChangeDetail, ChangeEntry } from "@/lib/changes/change";
import { SUBJECTS } from "@/lib/changes/change";
import { commaList, segmentOption, verb, withApi, type Invocation } from "./api-command";
import { describeDifferences } from "./describe-differences";
import { formatTime } from "./output";

interface Flags {
  segment?: string;
  subject?: string[];
  limit: string;
}

export function addChangeCommands(program: Command): void {
  verb(program, "show")
    .command("changes")
    .alias("history")
    .description("Who changed what and when, newest first")
    .addOption(segmentOption("Only those that bear on this segment"))
    .option("--subject <subjects>", `Only those to some of ${SUBJECTS.join(", ")}`, commaList)
    .option("--limit <number>", "How many", "50")
    .action(withApi(list));
  verb(program, "show")
    .command("change <id>")
    .description("One change, with its difference")
    .action(
      withApi(async ({ api, output, args: [id] }) => {
        const change = await api.get<ChangeDetail>(`/api/changes/${encodeURIComponent(id)}`);
        output.result(change, () => [
          `${formatTime(change.atMs)} ${change.author}: ${change.summary}`,
          ...describeDifferences(change.differences),
        ]);
      }),
    );
}

async function list({
  api,
  output,
  flags: { segment, subject, limit },
}: Invocation<Flags>): Promise<void> {
  const { changes } = await api.get<{ changes: ChangeEntry[] }>("/api/changes", {
    segment,
    subject,
    limit,
  });
  output.list(
    changes,
    {
      Id: ({ id }) => String(id),
      When: ({ atMs }) => formatTime(atMs),
      Who: ({ author }) => author,
      Segment: ({ segmentName = "" }) => segmentName,
      Subject: (change) => change.subject,
      Version: ({ version = "" }) => String(version),
      What: ({ summary }) => summary,
    },
    "Nothing has been changed yet.",
  );
}
