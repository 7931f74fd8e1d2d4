import { Command, CommanderError } from "commander";
import { codeOf, isUserError, UserError } from "@/lib/errors/user-error";
import { readVersion } from "@/lib/installation/version";
import { printable } from "@/lib/text/table";
import { addAnalyzeCommand } from "./analyze-command";
import { clientOptions } from "./api-command";
import { addChangeCommands } from "./change-commands";
import { addCheckCommand } from "./check-command";
import { addExemptionCommands } from "./exemption-commands";
import { addGitOpsCommands } from "./gitops-commands";
import { addKeyCommands } from "./key-commands";
import { addBackupCommands } from "./backup-commands";
import { addConfigCommands } from "./config-commands";
import { addCopyDatabaseCommand } from "./copy-database-command";
import { addProofCommands } from "./proof-commands";
import { readCommands, splitWords } from "./repl";
import { addResetAdminKeyCommand } from "./reset-admin-key-command";
import { addRuleCommands } from "./rule-commands";
import { addSegmentCommands } from "./segment-commands";
import { addServeCommand } from "./serve-command";
import { addValidateCommand } from "./validate-command";
import { addUsageCommands } from "./usage-commands";

type AddCommands = (program: Command) => void;

/** These work without a running Metricfold. */
const LOCAL_COMMANDS: AddCommands[] = [
  addServeCommand,
  addAnalyzeCommand,
  addValidateCommand,
  addResetAdminKeyCommand,
  addCopyDatabaseCommand,
  addBackupCommands,
];

/** These are clients of the API, and the interactive mode offers them. */
const API_COMMANDS: AddCommands[] = [
  addRuleCommands,
  addSegmentCommands,
  addConfigCommands,
  addExemptionCommands,
  addKeyCommands,
  addUsageCommands,
  addChangeCommands,
  addGitOpsCommands,
  addCheckCommand,
  addProofCommands,
];

const EXAMPLES = `
Examples:
  metricfold serve --demo
  export METRICFOLD_URL=http://127.0.0.1:9470 METRICFOLD_KEY=mf_…
  metricfold show recommendations --verbose --segment billing
  metricfold show recommendations > rules.json && metricfold edit aggregations --all rules.json
  metricfold check dashboards/*.json alerts.yml

The exit status is 0 for success, 1 for a failure, and 2 if diff or check found something.`;

export async function runCli(args: string[]): Promise<void> {
  // A reader such as head may leave early.
  process.stdout.on("error", (error) => process.exit(codeOf(error) === "EPIPE" ? 0 : 1));

  const program = createProgram().version(readVersion()).addHelpText("after", EXAMPLES);
  for (const add of LOCAL_COMMANDS) add(program);
  for (const command of program.commands) {
    command.configureHelp({ showGlobalOptions: false }).hook("preAction", refuseClientFlags);
  }
  for (const add of API_COMMANDS) add(program);
  program.option("--repl", "Read commands line by line, as does a key with no command");

  try {
    if (wantsRepl(args)) await runRepl(args.filter((arg) => arg !== "--repl"));
    else await program.parseAsync(args, { from: "user" });
  } catch (error) {
    reportFailure(error);
    // A failed start may have left something running.
    process.stderr.write("", () => process.exit());
  }
}

function createProgram(): Command {
  const program = new Command("metricfold")
    .description("Self-hosted Adaptive Metrics for any Prometheus-compatible store")
    .exitOverride()
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      outputError: (text, write) =>
        write(text.replace(/^error/, "metricfold").replace("\n(", " (")),
    });
  for (const option of clientOptions()) program.addOption(option);
  return program;
}

function wantsRepl(args: string[]): boolean {
  const probe = createProgram().option("--repl");
  const { operands, unknown } = probe.parseOptions(args);
  const hasCommand = operands.length + unknown.length > 0;
  if (hasCommand && probe.opts().repl) {
    throw new UserError("--repl takes no command; leave one of them out");
  }
  return !hasCommand && Boolean(probe.opts().repl || probe.opts().password);
}

/** Each line runs with the flags that the mode was started with. */
async function runRepl(flags: string[]): Promise<void> {
  await readCommands(async (line) => {
    const program = createProgram();
    for (const add of API_COMMANDS) add(program);
    try {
      await program.parseAsync([...flags, ...splitWords(line)], { from: "user" });
    } catch (error) {
      reportFailure(error);
    }
  });
  // A script fails if any of its lines did. A person has seen the errors.
  if (process.stdin.isTTY) process.exitCode = 0;
}

function refuseClientFlags(command: Command): void {
  const given = clientOptions().find(
    (option) => command.parent?.getOptionValueSource(option.attributeName()) === "cli",
  );
  if (given) throw new UserError(`${command.name()} does not take ${given.long}; see its --help`);
}

function reportFailure(error: unknown): void {
  if (error instanceof CommanderError) {
    // It has printed its error, or the help.
    process.exitCode ||= error.exitCode;
    return;
  }
  const lines = isUserError(error) ? error.message.split("\n").map(printable) : undefined;
  console.error(lines ? `metricfold: ${lines.join("\n")}` : error);
  process.exitCode = 1;
}
