import type { Command } from "commander";
import { isUserError, UserError } from "@/lib/errors/user-error";
import type { CheckResult } from "@/lib/impact/impact";
import { plural } from "@/lib/text/plural";
import { withApi, type Invocation } from "./api-command";
import { describeBroken } from "./describe-impact";
import { readInput } from "./files";
import { EXIT_FINDINGS } from "./output";

/** The statuses that say something about one file. Any other would come for every file. */
const FILE_FAULTS = [400, 413];

interface CheckedFile extends CheckResult {
  file: string;
  /** Why it could not be checked. */
  error?: string;
}

export function addCheckCommand(program: Command): void {
  program
    .command("check <file...>")
    .description(
      "Names the queries in dashboards and rule files that the live rules break, and then exits with 2",
    )
    .action(withApi(check));
}

async function check(invocation: Invocation<object>): Promise<void> {
  const files: CheckedFile[] = [];
  for (const file of invocation.args) files.push(await checkFile(invocation, file));

  const broken = files.flatMap((file) => file.broken);
  const errors = files.flatMap(({ error }) => error ?? []);
  // One query can be broken for several metrics and segments.
  const brokenCount = new Set(
    broken.map(({ source, place, query }) => `${source}\n${place}\n${query}`),
  ).size;
  const queryCount = files.reduce((sum, { queries }) => sum + queries, 0);
  const findings = new Map(broken.map(describeBroken).map((lines) => [lines.join("\n"), lines]));
  invocation.output.report(files, () => [
    ...[...findings.values()].flat(),
    `The live rules break ${brokenCount || "none"} of ${plural(queryCount, "query", "queries")} in ${plural(files.length - errors.length, "file")}.`,
  ]);

  if (errors.length > 0) throw new UserError(errors.join("\n"));
  if (brokenCount > 0) process.exitCode = EXIT_FINDINGS;
}

async function checkFile({ api }: Invocation<object>, file: string): Promise<CheckedFile> {
  try {
    const request = { query: { name: file }, body: await readInput(file) };
    return { file, ...(await api.post<CheckResult>("/api/impact/check", request)) };
  } catch (error) {
    if (!isUserError(error) || !FILE_FAULTS.includes(error.status)) throw error;
    return { file, queries: 0, broken: [], error: error.message };
  }
}
