import { formatDuration, MINUTE_MS, SECOND_MS } from "@/lib/time/duration";

/** Stands in a name or a value for a dashboard variable, whose value nobody knows in advance. */
export const VARIABLE = "__variable__";

/** What Grafana assumes unless its data source says otherwise. */
const DEFAULT_SCRAPE_INTERVAL_MS = 15 * SECOND_MS;

/** The shortest that Grafana's time picker offers. */
const SHORTEST_RANGE_MS = 5 * MINUTE_MS;

const REFERENCE = String.raw`\$([a-zA-Z_]\w*)|\$\{([\w.]+)(?::[^{}]*)?\}|\[\[(\w+)(?::\w+)?\]\]`;
const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\x60[^\x60]*\x60`;
const TOKEN = new RegExp(String.raw`(?:${REFERENCE})(\w*)|${STRING}|#.*|[[\]{}]`, "g");
const REFERENCE_IN_STRING = new RegExp(REFERENCE, "g");
const CONTEXT_LENGTH = 40;

/** Turns a dashboard's query into PromQL, with a stand-in that fits each variable's position. */
export function fillVariables(
  query: string,
  scrapeIntervalMs = DEFAULT_SCRAPE_INTERVAL_MS,
): string {
  let bracket = "";
  return query.replace(TOKEN, (token, plain, braced, legacy, suffix, position: number) => {
    const name: string | undefined = plain ?? braced ?? legacy;
    if (name === undefined) {
      if (token.length === 1 && token !== "#") bracket = token;
      return token.replace(REFERENCE_IN_STRING, VARIABLE);
    }
    const end = position + token.length;
    const before = query.slice(Math.max(0, position - CONTEXT_LENGTH), position).trimEnd();
    const after = query.slice(end, end + CONTEXT_LENGTH).trimStart();

    if (bracket === "[" || /\boffset\s*-?$/i.test(before)) {
      return durationOf(name, scrapeIntervalMs);
    }
    if (bracket === "{") {
      if (/[=~]$/.test(before)) return `"${VARIABLE}"`;
      return /^[=!]/.test(after) ? VARIABLE : `${VARIABLE}="${VARIABLE}"`;
    }
    const isNumber = before.endsWith("@") || /^__(\w+_m?s|from|to)$/.test(name);
    if (isNumber) return "1";
    return name.startsWith("__") ? durationOf(name, scrapeIntervalMs) : VARIABLE + suffix;
  });
}

/** The shortest that the variable can be, or else the shortest in which raw series have a rate. */
function durationOf(variable: string, scrapeIntervalMs: number): string {
  const name = variable.replace(/_m?s$/, "");
  if (name === "__range") return formatDuration(SHORTEST_RANGE_MS);
  return formatDuration((name === "__rate_interval" ? 4 : 2) * scrapeIntervalMs);
}
