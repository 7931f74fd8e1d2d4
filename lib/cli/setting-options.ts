import { Option, type Command } from "commander";
import { flagOf, SETTINGS, variableOf, type Setting, type SettingName } from "@/lib/settings/table";

export function optionOf(name: SettingName): Option {
  const { type, help, fallback }: Setting<unknown> = SETTINGS[name];
  const notes = [variableOf(name), ...(fallback ? [`default ${fallback}`] : [])];
  const description = `${help} (${notes.join(", ")})`;
  return type.placeholder === "boolean"
    ? new Option(`${flagOf(name)} [boolean]`, description).preset("true")
    : new Option(`${flagOf(name)} <${type.placeholder}>`, description);
}

/** For a command that works on an installation's files, and finds them as `serve` does. */
export function withStorageOptions(command: Command): Command {
  return command.addOption(optionOf("dataDir")).addOption(optionOf("databaseUrl"));
}
