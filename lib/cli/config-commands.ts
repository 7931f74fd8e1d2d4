import type { Command } from "commander";
import { modeOf, type AutoApplyMode } from "@/lib/recommendations/auto-apply-mode";
import type { RecommendationConfig } from "@/lib/recommendations/config";
import { commaList, verb, withApi, type Invocation } from "./api-command";
import { autoApplyOf, autoApplyOption, given, requireSome } from "./edit-options";

const CONFIG = "/aggregations/recommendations/config";

interface ConfigFlags {
  keepLabels?: string[];
  autoApply?: AutoApplyMode;
}

export function addConfigCommands(program: Command): void {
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
    .addOption(autoApplyOption("Apply the default segment's recommendations unasked"))
    .action(withApi(editConfig));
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
