import type { Command } from "commander";
import type { RunningProduct } from "@/lib/serve/serve";
import { readSettings } from "@/lib/settings/read-settings";
import { SETTING_NAMES, type Settings } from "@/lib/settings/table";
import { optionOf } from "./setting-options";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];

export function addServeCommand(program: Command): void {
  const command = program
    .command("serve")
    .description("Runs the dashboard, the APIs and the workers");
  for (const name of SETTING_NAMES) command.addOption(optionOf(name));
  command.action((flags: Record<string, string>) => run(readSettings(flags, process.env)));
}

async function run(settings: Settings): Promise<void> {
  const started: { product?: RunningProduct } = {};
  let stopping: Promise<void> | undefined;
  // npm passes Ctrl-C on, so it comes twice. During start-up, the children end when we do.
  const stop = (): void => {
    stopping ??= Promise.resolve(started.product?.stop()).then(() => process.exit(0));
  };
  for (const signal of STOP_SIGNALS) process.on(signal, stop);

  const { serve } = await import("@/lib/serve/serve");
  started.product = await serve(settings, (step) => console.log(step));
  console.log(describeProduct(started.product, settings));
}

function describeProduct(product: RunningProduct, settings: Settings): string {
  const { webUrl, ingestUrl, signInUrl, newAdminKey, dataFolder } = product;
  const lines = [
    ["Sign in", signInUrl],
    ["Query at", webUrl],
    ["Write to", `${ingestUrl}/api/v1/write`],
    ["Tenant", settings.tenant],
    ["Admin key", newAdminKey && `${newAdminKey} (shown only now)`],
    ["Data", dataFolder],
  ].flatMap(([name = "", value]) => (value ? `  ${name.padEnd(11)}${value}` : []));
  const title = settings.demo
    ? "Metricfold is ready, with a simulated company."
    : "Metricfold is ready.";
  return ["", title, "", ...lines, ""].join("\n");
}
