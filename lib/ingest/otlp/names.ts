import type { MetricType } from "@/lib/inventory/metadata";

// The words are those of Prometheus' own OTLP receiver, `tibibytes` too, so that names agree.
const UNIT_WORDS = new Map(
  Object.entries({
    d: "days",
    h: "hours",
    min: "minutes",
    s: "seconds",
    ms: "milliseconds",
    us: "microseconds",
    ns: "nanoseconds",
    By: "bytes",
    KiBy: "kibibytes",
    MiBy: "mebibytes",
    GiBy: "gibibytes",
    TiBy: "tibibytes",
    KBy: "kilobytes",
    MBy: "megabytes",
    GBy: "gigabytes",
    TBy: "terabytes",
    m: "meters",
    V: "volts",
    A: "amperes",
    J: "joules",
    W: "watts",
    g: "grams",
    Cel: "celsius",
    Hz: "hertz",
    "%": "percent",
    "1": "",
  }),
);

const PER_UNIT_WORDS = new Map(
  Object.entries({
    s: "second",
    m: "minute",
    h: "hour",
    d: "day",
    w: "week",
    mo: "month",
    y: "year",
  }),
);

/** `By/s` gives `bytes` and `per_second`. */
export function unitWordsOf(unit: string): string[] {
  const [main = "", per = ""] = unit.split("/", 2).map((part) => part.trim());
  const mainWord = spell(main, UNIT_WORDS);
  const perWord = spell(per, PER_UNIT_WORDS);
  return [mainWord, perWord && `per_${perWord}`].filter((word) => word !== "");
}

function spell(unit: string, words: ReadonlyMap<string, string>): string {
  if (/[{}]/.test(unit)) return "";
  return partsOf(words.get(unit) ?? unit).join("_");
}

export function metricNameOf(name: string, unit: string, type: MetricType): string {
  const own = partsOf(name);
  if (own.length === 0) return "";
  let parts = [...own, ...unitWordsOf(unit).filter((word) => !own.includes(word))];
  if (type === "counter") parts = endingIn(parts, "total");
  if (type === "gauge" && unit === "1") parts = endingIn(parts, "ratio");
  return parts.join("_").replace(/^\d/, "_$&");
}

export function labelNameOf(key: string): string {
  const name = key.replace(/[^A-Za-z0-9_]/gu, "_");
  if (/^\d/.test(name)) return `key_${name}`;
  return /^_(?!_)/.test(name) ? `key${name}` : name;
}

function partsOf(text: string): string[] {
  return text.split(/[^A-Za-z0-9:]/).filter((part) => part !== "");
}

function endingIn(parts: string[], suffix: string): string[] {
  return [...parts.filter((part) => part !== suffix), suffix];
}
