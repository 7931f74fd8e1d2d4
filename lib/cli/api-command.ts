import { Option, type Command } from "commander";
import { UserError } from "@/lib/errors/user-error";
import { SETTINGS } from "@/lib/settings/table";
import * as types from "@/lib/settings/value-types";
import { ApiClient, type Connection } from "./api-client";
import { Output, type OutputFlags } from "./output";

export type ClientFlags = Partial<Connection> & OutputFlags;

/** What a command that calls the API works with. */
export interface Invocation<Flags> {
  api: ApiClient;
  output: Output;
  args: string[];
  flags: Flags;
}

const VERBS = {
  show: "Lists recommendations, rules, segments, exemptions, keys, usage or changes",
  create: "Adds rules, a segment, an exemption or a key",
  edit: "Changes rules, a segment, an exemption or the config",
  delete: "Removes rules, a segment, an exemption, a key or an import",
  restore: "Brings back an earlier version of the rules",
  import: "Uploads dashboards, rule files and query logs as usage",
};

/** They stand on the program, so they may come before or after a command's name. */
export function clientOptions(): Option[] {
  return [
    new Option("--url <url>", "Metricfold's web port")
      .env("METRICFOLD_URL")
      .default(`http://${SETTINGS.webAddr.fallback}`),
    new Option("--user <tenant>", "The tenant")
      .env("METRICFOLD_TENANT")
      .default(SETTINGS.tenant.fallback),
    new Option("--password <key>", "A key").env("METRICFOLD_KEY"),
    new Option("--ca-file <file>", "The authority behind its certificate").env(
      "METRICFOLD_CA_FILE",
    ),
    new Option("--json", "Print JSON, as in a pipe").conflicts("table"),
    new Option("--table", "Print tables, as on a terminal"),
  ];
}

export function segmentOption(help = "A segment's name or id, else the default one"): Option {
  return new Option("-s, --segment <segment>", help);
}

/** The command that groups others under a verb, such as `show`. */
export function verb(program: Command, name: keyof typeof VERBS): Command {
  const existing = program.commands.find((command) => command.name() === name);
  return existing ?? program.command(name).description(VERBS[name]);
}

/** Makes a command's action from a function that calls the API. */
export function withApi<Flags = object>(
  run: (invocation: Invocation<Flags>) => Promise<void>,
): (this: Command) => Promise<void> {
  return async function () {
    const flags = this.optsWithGlobals<ClientFlags>();
    const api = new ApiClient(connectionOf(flags));
    try {
      await run({ api, output: new Output(flags), args: this.args, flags: flags as Flags });
    } finally {
      await api.close();
    }
  };
}

/** Parses a flag that takes a list between commas, and may be repeated. */
export function commaList(text: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(",")
      .map((item) => item.trim())
      .filter(Boolean),
  ];
}

function connectionOf({ url = "", user, password, caFile }: ClientFlags): Connection {
  if (!types.httpUrl.parse(url)) {
    throw new UserError(`--url (METRICFOLD_URL) is not valid; use ${types.httpUrl.expected}`);
  }
  if (!password) throw new UserError("no key is given; set METRICFOLD_KEY, or pass --password");
  if (caFile && !types.readableFile.parse(caFile)) {
    throw new UserError(
      `--ca-file is ${JSON.stringify(caFile)}; use ${types.readableFile.expected}`,
    );
  }
  return { url, user: user || SETTINGS.tenant.fallback, password, caFile };
}
