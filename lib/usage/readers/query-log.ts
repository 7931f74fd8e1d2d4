import { UserError } from "@/lib/errors/user-error";
import { parseJsonQuickly } from "@/lib/text/parse-json";
import { readMimirLine, isMimirLog } from "./mimir-log";
import { fieldAt, placeOf, textAt, type FoundQuery } from "./reader";

/** A query log with each distinct query once; undefined if the text is not one. */
export function readQueryLog(text: string, nowMs: number): FoundQuery[] | undefined {
  const lines = text.trimEnd().split("\n");
  const entries = isMimirLog(text) ? lines.flatMap(readMimirLine) : readPrometheusLines(lines);
  if (!entries) return undefined;

  const queries = new Map<string, Required<FoundQuery>>();
  for (const entry of entries) {
    const key = JSON.stringify([entry.kind, entry.place, entry.query]);
    const known = queries.get(key);
    queries.set(key, {
      ...entry,
      count: (known?.count ?? 0) + entry.count,
      lastSeenAtMs: Math.max(known?.lastSeenAtMs ?? -Infinity, entry.lastSeenAtMs || nowMs),
    });
  }
  return [...queries.values()];
}

function readPrometheusLines(lines: string[]): FoundQuery[] | undefined {
  if (!lines.filter(Boolean).slice(0, 2).some(readPrometheusLine)) return undefined;

  return lines.flatMap((line, index) => {
    const entry = readPrometheusLine(line);
    if (entry) return entry;
    // A log that was cut by size, or copied while it was written, starts or ends with half a line.
    const isHalf =
      (index === 0 && !line.startsWith("{")) || (index === lines.length - 1 && !line.endsWith("}"));
    if (isHalf || line.trim() === "") return [];
    throw new UserError(`line ${index + 1}: this is not an entry of a query log; remove it`);
  });
}

function readPrometheusLine(line: string): FoundQuery | undefined {
  // A failed parse is slow, and a file may have any number of blank lines.
  if (!line.includes("{")) return undefined;
  let entry: unknown;
  try {
    entry = parseJsonQuickly(line);
  } catch {
    return undefined;
  }
  const query = textAt(entry, "params", "query");
  if (query === undefined) return undefined;
  return {
    kind: fieldAt(entry, "ruleGroup") ? "rule" : "query",
    place: placeOf(textAt(entry, "ruleGroup", "name")),
    query,
    count: 1,
    // Prometheus 2 and 3 name the time differently.
    lastSeenAtMs: Date.parse(textAt(entry, "ts") ?? textAt(entry, "time") ?? ""),
  };
}
