import { Option, type Command } from "commander";
import type { CreatedKey, KeyRequest, ListedKey } from "@/lib/auth/key";
import { ROLE_NAMES, type Role, type Scope } from "@/lib/auth/scopes";
import { commaList, verb, withApi, type Invocation } from "./api-command";
import { formatTime } from "./output";
import { readSegmentNames } from "./segment-commands";

interface Flags {
  role?: Role;
  scope?: Scope[];
  segment?: string[];
  expiresIn?: string;
}

export function addKeyCommands(program: Command): void {
  verb(program, "show")
    .command("keys")
    .description("Every key, without its secret")
    .action(withApi(show));
  verb(program, "create")
    .command("key <name>")
    .description("Makes a key, and prints its secret this once")
    .addOption(new Option("--role <role>", "A preset of scopes").choices(ROLE_NAMES))
    .option(
      "--scope <scopes>",
      "Scopes, between commas, such as adaptive-metrics-rules:read",
      commaList,
    )
    .option(
      "-s, --segment <segment>",
      "Confine its changes to this segment; may be repeated",
      (segment, earlier: string[] = []) => [...earlier, segment],
    )
    .option("--expires-in <duration>", "How long it works, such as 90d; else for good")
    .action(withApi(create));
  verb(program, "delete")
    .command("key <key>")
    .description("Revokes a key, by its name or id, on both ports at once")
    .action(
      withApi(async ({ api, output, args: [key] }) => {
        await api.send("DELETE", `/api/keys/${encodeURIComponent(key)}`);
        output.note(`Revoked the key ${key}.`);
      }),
    );
}

async function show({ api, output }: Invocation<object>): Promise<void> {
  const [keys, names] = await Promise.all([
    api.get<ListedKey[]>("/api/keys"),
    readSegmentNames(api),
  ]);
  output.list(
    keys,
    {
      Name: ({ name }) => name,
      Access: ({ role, scopes }) => role ?? scopes.join(", ").replaceAll("adaptive-metrics-", ""),
      Segments: ({ segments }) => segments?.map((id) => names.get(id) ?? id).join(", ") ?? "all",
      Created: (key) => formatTime(key.created_at),
      Expires: (key) => (key.expires_at ? formatTime(key.expires_at) : "never"),
    },
    "There are no keys.",
  );
}

async function create({ api, output, args: [name], flags }: Invocation<Flags>): Promise<void> {
  const { role, scope: scopes, segment: segments, expiresIn: expires_in } = flags;
  const json: KeyRequest = { name, role, scopes, segments, expires_in };
  const created = await api.post<CreatedKey>("/api/keys", { json });
  output.note("Keep this key now, as it is shown only once.");
  output.result(created, () => [created.key]);
}
