import { UserError } from "@/lib/errors/user-error";
import { METRIC_TYPES, type MetricMetadata } from "@/lib/inventory/metadata";

export interface ScrapedSample {
  /** With `__name__`. */
  labels: Record<string, string>;
  value: number;
  /** As written: milliseconds in Prometheus' format, seconds in OpenMetrics. */
  timestamp?: number;
}

export interface Scrape {
  samples: ScrapedSample[];
  metadata: MetricMetadata[];
}

const QUOTED = String.raw`"((?:[^"\\]|\\.)*)"`;
const METADATA_LINE = new RegExp(String.raw`^#\s*(TYPE|HELP|UNIT)\s+(?:${QUOTED}|(\S+))\s+(.*)`);
const NAME = /([a-zA-Z_:][\w:]*)?\s*(\{)?/y;
/** A label, or a quoted name on its own, which is the metric's. */
const LABEL = new RegExp(
  String.raw`\s*(?:${QUOTED}|([a-zA-Z_]\w*))\s*(?:=\s*${QUOTED}\s*)?(?:,|(?=\}))`,
  "y",
);
const END_OF_LABELS = /\s*\}/y;
const VALUE = /\s*([+-]?(?:inf(?:inity)?|nan|[\d.]+(?:e[+-]?\d+)?))(?:\s|$)/iy;
const TIMESTAMP = /\s*(-?\d+(?:\.\d*)?(?:e[+-]?\d+)?)(?:\s|$)/iy;

/** Reads the Prometheus or OpenMetrics text that a `/metrics` page serves. */
export function parseExposition(text: string): Scrape {
  const samples: ScrapedSample[] = [];
  const families = new Map<string, Partial<MetricMetadata>>();
  for (const [index, untrimmed] of text.split("\n").entries()) {
    const line = untrimmed.trim();
    if (line.startsWith("#")) {
      readComment(line, families);
    } else if (line !== "") {
      const sample = parseSample(line);
      if (!sample) {
        throw new UserError(
          `line ${index + 1}: this is not a sample such as up{job="a"} 1; save the scrape again`,
        );
      }
      samples.push(sample);
    }
  }
  const metadata = [...families].flatMap(([family, { type, help = "", unit = "" }]) =>
    type ? [{ family, type, help, unit }] : [],
  );
  return { samples, metadata };
}

function readComment(line: string, families: Map<string, Partial<MetricMetadata>>): void {
  const [, keyword, quoted, plain, text] = METADATA_LINE.exec(line) ?? [];
  if (!keyword) return;
  const name = plain ?? unescape(quoted);
  const family = families.get(name) ?? {};
  families.set(name, family);
  if (keyword === "TYPE") family.type = METRIC_TYPES.find((known) => known === text);
  else if (keyword === "HELP") family.help = unescape(text);
  else family.unit = text;
}

function parseSample(line: string): ScrapedSample | undefined {
  let position = 0;
  function take(pattern: RegExp): Array<string | undefined> | undefined {
    pattern.lastIndex = position;
    const match = pattern.exec(line) ?? undefined;
    if (match) position = pattern.lastIndex;
    return match;
  }

  const [, name, brace] = take(NAME) ?? [];
  const labels = new Map(name ? [["__name__", name]] : []);
  while (brace && !take(END_OF_LABELS)) {
    const [whole, quotedName = "", plainName, value] = take(LABEL) ?? [];
    if (whole === undefined || (value === undefined && plainName)) return undefined;
    if (value === undefined) labels.set("__name__", unescape(quotedName));
    else labels.set(plainName ?? unescape(quotedName), unescape(value));
  }
  const value = take(VALUE)?.[1];
  if (value === undefined || !labels.has("__name__")) return undefined;
  const timestamp = take(TIMESTAMP)?.[1];
  return {
    labels: Object.fromEntries(labels),
    value: Number(value.replace(/inf.*/i, "Infinity")),
    ...(timestamp !== undefined && { timestamp: Number(timestamp) }),
  };
}

function unescape(text: string): string {
  return text.replace(/\\(["\\n])/g, (_escape, character: string) =>
    character === "n" ? "\n" : character,
  );
}
