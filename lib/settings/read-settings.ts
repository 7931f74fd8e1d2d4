import { join } from "node:path";
import { UserError } from "@/lib/errors/user-error";
import { describeSetting, flagOf, SETTING_NAMES, SETTINGS, variableOf } from "./table";
import type { Setting, SettingName, Settings } from "./table";

export type SettingTexts = Partial<Record<SettingName, string>>;

/** Settings that this version cannot honour. Ignoring them would mislead. */
export const UNSUPPORTED_SETTINGS = [
  {
    name: "kafkaBrokers",
    variable: "METRICFOLD_KAFKA_BROKERS",
    reason: "this version runs on one machine and cannot use Kafka",
  },
];

/** Each setting on the left makes no sense without the one on its right. */
const REQUIREMENTS: Array<[SettingName, SettingName]> = [
  ["storeWriteUrl", "storeQueryUrl"],
  ["storeQueryUrl", "storeWriteUrl"],
  ["tlsCertFile", "tlsKeyFile"],
  ["tlsKeyFile", "tlsCertFile"],
  ["grafanaToken", "grafanaUrl"],
  ["grafanaPollInterval", "grafanaUrl"],
  ["storePassword", "storeUsername"],
  ["storeCertFile", "storeKeyFile"],
  ["storeKeyFile", "storeCertFile"],
  ["storeUsername", "storeWriteUrl"],
  ["storeBearerToken", "storeWriteUrl"],
  ["storeHeaders", "storeWriteUrl"],
  ["storeCaFile", "storeWriteUrl"],
  ["storeCertFile", "storeWriteUrl"],
  ["storeServerName", "storeWriteUrl"],
  ["storeInsecureSkipVerify", "storeWriteUrl"],
];

const CONFLICTS: Array<[SettingName, SettingName]> = [
  ["storeUsername", "storeBearerToken"],
  ["storeRetention", "storeWriteUrl"],
  // Simulated series and rules must never reach real data.
  ["demo", "storeWriteUrl"],
  ["demo", "databaseUrl"],
];

type Texts = Record<string, string | undefined>;

/** A flag wins over the environment, and that over the default. An empty value is an unset one. */
export function readSettings(flags: Texts, environment: Texts): Settings {
  for (const { name, variable, reason } of UNSUPPORTED_SETTINGS) {
    if (flags[name] || environment[variable]) {
      throw new UserError(
        `${flags[name] ? flagOf(name) : variable} is set, but ${reason}; unset it`,
      );
    }
  }

  const given = (name: SettingName): string | undefined =>
    flags[name] || environment[variableOf(name)];

  const entries = SETTING_NAMES.map((name) => {
    const { type, fallback, secret }: Setting<unknown> = SETTINGS[name];
    const text = given(name) || fallback;
    if (text === undefined) return [name, undefined];
    const value = type.parse(text);
    if (value !== undefined) return [name, value];
    const source = flags[name] ? flagOf(name) : variableOf(name);
    const shown = secret ? "not valid" : JSON.stringify(text);
    throw new UserError(`${source} is ${shown}; use ${type.expected}`);
  });
  const settings = Object.fromEntries(entries) as Settings;

  const isSet = (name: SettingName): boolean => Boolean(given(name) && settings[name]);
  for (const [name, needed] of REQUIREMENTS) {
    if (isSet(name) && !isSet(needed)) {
      throw new UserError(
        `${describeSetting(name)} needs ${describeSetting(needed)} to be set too`,
      );
    }
  }
  for (const [one, other] of CONFLICTS) {
    if (isSet(one) && isSet(other)) {
      throw new UserError(
        `${describeSetting(one)} cannot go with ${describeSetting(other)}; unset one`,
      );
    }
  }
  if (settings.demo) {
    settings.dataDir = given("dataDir")
      ? join(settings.dataDir, "demo")
      : `${settings.dataDir}-demo`;
  }
  return settings;
}
