import { Command } from "commander";
import { isUserError } from "@/lib/errors/user-error";
import { readVersion } from "@/lib/installation/version";
import { addAnalyzeCommand } from "./analyze-command";
import { addServeCommand } from "./serve-command";

export async function runCli(args: string[]): Promise<void> {
  const program = new Command("metricfold")
    .description("Self-hosted Adaptive Metrics for any Prometheus-compatible store")
    .version(readVersion())
    .configureOutput({
      outputError: (text, write) =>
        write(text.replace(/^error/, "metricfold").replace("\n(", " (")),
    });
  addServeCommand(program);
  addAnalyzeCommand(program);

  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    console.error(isUserError(error) ? `metricfold: ${error.message}` : error);
    process.exit(1);
  }
}
