import { join } from "node:path";
import { dialectOf } from "@/lib/db/location";
import { UserError } from "@/lib/errors/user-error";
import { describeSetting, flagOf, SETTING_NAMES, SETTINGS, variableOf } from "./table";
import type { Setting, SettingName, Settings } from "./table";

export type SettingTexts = Partial<Record<SettingName, string>>;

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
  ["kafkaBrokers", "storeWriteUrl"],
  ["kafkaBrokers", "databaseUrl"],
  ["kafkaPrefix", "kafkaBrokers"],
  ["kafkaPartitions", "kafkaBrokers"],
  ["kafkaSessionTimeout", "kafkaBrokers"],
  ["kafkaMaxLag", "kafkaBrokers"],
  ["kafkaTls", "kafkaBrokers"],
  ["kafkaCaFile", "kafkaTls"],
  ["kafkaCertFile", "kafkaTls"],
  ["kafkaCertFile", "kafkaKeyFile"],
  ["kafkaKeyFile", "kafkaCertFile"],
  ["kafkaUsername", "kafkaBrokers"],
  ["kafkaUsername", "kafkaPassword"],
  ["kafkaPassword", "kafkaUsername"],
  ["kafkaSaslMechanism", "kafkaUsername"],
];

const CONFLICTS: Array<[SettingName, SettingName]> = [
  ["storeUsername", "storeBearerToken"],
  ["storeRetention", "storeWriteUrl"],
  // A cluster's journal and queue are Kafka.
  ["syncWrites", "kafkaBrokers"],
  ["maxQueuedBytes", "kafkaBrokers"],
  // Simulated series and rules must never reach real data.
  ["demo", "storeWriteUrl"],
  ["demo", "databaseUrl"],
];

type Texts = Record<string, string | undefined>;

/** A flag wins over the environment, and that over the default. An empty value is an unset one. */
export function readSettings(flags: Texts, environment: Texts): Settings {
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
  if (settings.kafkaBrokers && dialectOf(settings.databaseUrl ?? "") === "sqlite") {
    throw new UserError(
      `${describeSetting("kafkaBrokers")} needs ${describeSetting("databaseUrl")} to name a PostgreSQL database, which the nodes share`,
    );
  }
  if (settings.demo) {
    settings.dataDir = given("dataDir")
      ? join(settings.dataDir, "demo")
      : `${settings.dataDir}-demo`;
  }
  return settings;
}
