import { basename } from "node:path";
import type { Command } from "commander";
import { UserError } from "@/lib/errors/user-error";
import { plural } from "@/lib/text/plural";
import type { ImportResult, SourceHealth } from "@/lib/usage/usage";
import { verb, withApi, type Invocation } from "./api-command";
import { readInput } from "./files";
import { formatTime, type Columns } from "./output";

const IMPORT = "/api/usage/import";

const SOURCE_COLUMNS: Columns<SourceHealth> = {
  Source: ({ name }) => name,
  Kind: ({ kind }) => kind,
  Queries: ({ queries }) => queries,
  Unparsed: ({ unparsed }) => unparsed,
  Read: ({ readAtMs }) => (readAtMs ? formatTime(readAtMs) : "never"),
  Error: ({ error = "" }) => error,
};

export function addUsageCommands(program: Command): void {
  verb(program, "show")
    .command("usage")
    .description("The sources of usage, and their health")
    .action(
      withApi(async ({ api, output }) => {
        const { sources } = await api.get<{ sources: SourceHealth[] }>("/api/usage");
        output.list(sources, SOURCE_COLUMNS, "There are no sources of usage.");
      }),
    );
  verb(program, "import")
    .command("usage <file...>")
    .description("Protects what these files read. Each replaces the earlier import of its name")
    .option("--name <name>", "The import's name, for one file; else the file's own")
    .action(withApi(importFiles));
  verb(program, "delete")
    .command("usage <name>")
    .description("Forgets an import")
    .action(
      withApi(async ({ api, output, args: [name] }) => {
        await api.send("DELETE", IMPORT, { query: { name } });
        output.note(`Forgot the import ${name}.`);
      }),
    );
}

async function importFiles({
  api,
  output,
  args: files,
  flags,
}: Invocation<{ name?: string }>): Promise<void> {
  if (files.includes("-") && !flags.name) {
    throw new UserError("standard input has no name; pass --name");
  }
  const names = files.map((file) => flags.name ?? basename(file));
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated) {
    throw new UserError(
      `two files would share the name "${repeated}"; import them apart, each with its --name`,
    );
  }

  const results: Array<ImportResult & { name: string }> = [];
  try {
    for (const [index, name] of names.entries()) {
      const request = { query: { name }, body: await readInput(files[index]) };
      results.push({ name, ...(await api.post<ImportResult>(IMPORT, request)) });
    }
  } finally {
    // Those before a failure are imported all the same.
    if (results.length > 0) output.result(results, () => results.flatMap(describeImport));
  }
}

function describeImport({ name, queries, unparsed }: ImportResult & { name: string }): string[] {
  return [
    `Imported ${plural(queries, "query", "queries")} as ${name}.`,
    ...unparsed.map(({ place, query, error }) => `  ${place || query} does not parse: ${error}`),
  ];
}
