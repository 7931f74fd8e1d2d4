import { writeFile } from "node:fs/promises";
import { Option, type Command } from "commander";
import type { AnalysisOptions } from "@/lib/analysis/analysis";
import { reportTo } from "@/lib/analysis/progress";
import { summarize } from "@/lib/analysis/summary";
import { messageOf, UserError } from "@/lib/errors/user-error";
import { toPlainRules } from "@/lib/recommendations/wire";
import { flagOf, SETTINGS } from "@/lib/settings/table";
import * as types from "@/lib/settings/value-types";
import { plural } from "@/lib/text/plural";
import { printable } from "@/lib/text/table";

interface Flags {
  prometheus?: string;
  prometheusUsername?: string;
  prometheusPassword?: string;
  prometheusToken?: string;
  prometheusHeaders?: Record<string, string>;
  grafana?: string;
  grafanaToken?: string;
  files?: string[];
  scrapes?: string[];
  keepLabels?: string[];
  scrapeInterval?: number;
  top: number;
  output: string;
  ignoreFailures?: boolean;
}

const labelNames: types.ValueType<string[]> = {
  placeholder: "labels",
  expected: "label names between commas",
  parse: (text) => (/^[^,\s]+(,[^,\s]+)*$/.test(text) ? text.split(",") : undefined),
};

export function addAnalyzeCommand(program: Command): void {
  const command = program
    .command("analyze")
    .description("Works out the saving and its rules from an existing store. It only reads.")
    .option("--files <path...>", "Files and folders of dashboards, rules and query logs")
    .option(
      "--scrapes <path...>",
      "Saved /metrics pages, one file for each target, in place of a store",
    );

  const options = [
    typed("prometheus", types.httpUrl, "The store to read series and rules from, before /api/v1"),
    typed("prometheusUsername", types.text, "Basic authentication at that store"),
    typed("prometheusPassword", types.text, "The password for that user").env(
      "METRICFOLD_PROMETHEUS_PASSWORD",
    ),
    typed("prometheusToken", types.token, "A bearer token for that store").env(
      "METRICFOLD_PROMETHEUS_TOKEN",
    ),
    typed("prometheusHeaders", types.headers, "Headers for that store, as Name=value,Name=value"),
    typed("grafana", types.httpUrl, "The Grafana to read dashboards and rules from"),
    typed("grafanaToken", types.token, "A service account token for that Grafana").env(
      "METRICFOLD_GRAFANA_TOKEN",
    ),
    typed("keepLabels", labelNames, "Labels never to drop, between commas"),
    typed(
      "scrapeInterval",
      SETTINGS.scrapeInterval.type,
      `${SETTINGS.scrapeInterval.help} (default ${SETTINGS.scrapeInterval.fallback})`,
    ),
    typed("top", types.count, "How many metrics the table lists").default(20),
    new Option("-o, --output <file>", "Where the rules go; - is standard output").default(
      "metricfold-rules.json",
    ),
    new Option("--ignore-failures", "Write the rules even if a usage source could not be read"),
  ];
  for (const option of options) command.addOption(option);
  command.action(run);
}

/** The error does not repeat the value, which may be a secret. */
function typed<Value>(name: keyof Flags, type: types.ValueType<Value>, help: string): Option {
  return new Option(`${flagOf(name)} <${type.placeholder}>`, help).argParser((text) => {
    const value = type.parse(text);
    if (value === undefined) {
      throw new UserError(`${flagOf(name)} is not valid; use ${type.expected}`);
    }
    return value;
  });
}

async function run(flags: Flags): Promise<void> {
  const { runAnalysis } = await import("@/lib/analysis/analysis");
  const analysis = await runAnalysis(optionsOf(flags), reportTo(process.stderr));
  const { usages, failures, verdicts } = analysis;
  for (const { source, error } of failures) {
    console.error(printable(`metricfold: ${source}: ${error}`));
  }
  if (usages.length === 0 && failures.length > 0) {
    throw new UserError("no usage could be read; mend the above");
  }
  if (usages.length === 0) {
    throw new UserError(
      "found no dashboard, rule or query, so nothing shows what is unused; add --grafana URL or --files PATH",
    );
  }

  const print = flags.output === "-" ? console.error : console.log;
  print(`\n${summarize(analysis, flags.top)}`);
  if (failures.length > 0 && !flags.ignoreFailures) {
    throw new UserError(
      `wrote no rules, as they may break the queries of ${plural(failures.length, "source")} that could not be read; mend that, or pass --ignore-failures`,
    );
  }
  if (!usages.some(({ kind }) => kind === "query")) {
    print("No query log was among the files, so queries that people type by hand are not counted.");
  }

  const json = JSON.stringify(toPlainRules(verdicts), null, 2);
  if (flags.output === "-") return console.log(json);
  await writeFile(flags.output, `${json}\n`).catch((error: unknown) => {
    throw new UserError(
      `cannot write ${flags.output}: ${messageOf(error)}; choose another --output`,
    );
  });
  print(`Wrote the rules to ${flags.output}.`);
}

function optionsOf(flags: Flags): AnalysisOptions {
  const {
    prometheus,
    grafana,
    prometheusUsername: username,
    prometheusPassword: password = "",
  } = flags;
  if (password && username === undefined) {
    throw new UserError("--prometheus-password needs --prometheus-username to be set too");
  }
  if (username !== undefined && flags.prometheusToken) {
    throw new UserError("--prometheus-username cannot go with --prometheus-token; unset one");
  }
  const client = {
    basicAuth: username === undefined ? undefined : { username, password },
    bearerToken: flags.prometheusToken,
    headers: flags.prometheusHeaders,
  };
  return {
    prometheus: prometheus ? { url: prometheus, client } : undefined,
    grafana: grafana ? { url: grafana, client: { bearerToken: flags.grafanaToken } } : undefined,
    files: flags.files ?? [],
    scrapes: flags.scrapes ?? [],
    keepLabels: flags.keepLabels ?? [],
    scrapeIntervalMs: flags.scrapeInterval,
    nowMs: Date.now(),
  };
}
