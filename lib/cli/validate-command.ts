import type { Command } from "commander";
import { placeError } from "@/lib/errors/user-error";
import { SETTINGS, variableOf } from "@/lib/settings/table";
import { decodeText } from "@/lib/text/decode-text";
import { plural } from "@/lib/text/plural";
import { printable } from "@/lib/text/table";
import { readInput } from "./files";

export function addValidateCommand(program: Command): void {
  program
    .command("validate <file>")
    .description("Checks a log pipeline without running it; - reads standard input")
    .action(validate);
}

async function validate(path: string): Promise<void> {
  const bytes = await readInput(path);
  let text: string;
  try {
    text = decodeText(bytes);
  } catch (error) {
    throw placeError(path, error);
  }

  const { checkPipeline } = await import("@/lib/pipeline/check");
  const environment = { [variableOf("syslogAddr")]: SETTINGS.syslogAddr.fallback, ...process.env };
  const { declarations, problems } = checkPipeline(text, environment);
  for (const { line, column, severity, message } of problems) {
    console.error(printable(`${path}:${line}:${column}: ${severity}: ${message}`));
  }
  if (!declarations) process.exitCode = 1;
  else console.log(printable(`${path} is valid, with ${plural(declarations.size, "component")}.`));
}
