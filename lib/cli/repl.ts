import { createInterface } from "node:readline";
import { UserError } from "@/lib/errors/user-error";

const WORD = /(?:[^\s'"]|'[^']*'|"(?:[^"\\]|\\.)*")+/g;
const QUOTED = /'([^']*)'|"((?:[^"\\]|\\.)*)"/g;

/** Splits a line as a shell would, by spaces and quotes. It expands nothing. */
export function splitWords(line: string): string[] {
  if (line.replace(WORD, "").trim() !== "") throw new UserError("a quote is never closed");
  return (line.match(WORD) ?? []).map((word) =>
    word.replace(
      QUOTED,
      (_, single?: string, double = "") => single ?? double.replace(/\\(["\\])/g, "$1"),
    ),
  );
}

/** Hands over each line of standard input, until `exit` or its end. */
export async function readCommands(runLine: (line: string) => Promise<void>): Promise<void> {
  const { stdin: input, stderr: output } = process;
  const terminal = input.isTTY === true;
  const lines = createInterface({
    input,
    output,
    terminal,
    prompt: terminal ? "metricfold> " : "",
  });
  let isOpen = true;
  lines.on("close", () => (isOpen = false));
  if (terminal) console.error("Type --help for the commands, and exit to leave.");

  lines.prompt();
  for await (const line of lines) {
    if (/^\s*(exit|quit)\s*$/.test(line)) break;
    if (!/^\s*(#|$)/.test(line)) {
      // An editor that a command opens needs the keyboard.
      if (terminal) lines.pause();
      await runLine(line);
    }
    if (isOpen) lines.prompt();
  }
  lines.close();
}
