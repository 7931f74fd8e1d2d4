import { z } from "zod";
import { UserError } from "@/lib/errors/user-error";
import { placeOf, type FoundQuery } from "./reader";

const PrometheusEntry = z.object({
  params: z.object({ query: z.string() }),
  ruleGroup: z.object({ name: z.string() }).optional(),
  // Prometheus 2 and 3 name the time differently.
  ts: z.string().optional(),
  time: z.string().optional(),
});

/** Prometheus' query log, with each distinct query once; undefined if the text is not one. */
export function readQueryLog(text: string, nowMs: number): FoundQuery[] | undefined {
  const lines = text.trimEnd().split("\n");
  const queries = new Map<string, Required<FoundQuery>>();

  for (const [index, line] of lines.entries()) {
    if (line.trim() === "") continue;
    const entry = readEntry(line, nowMs);
    if (!entry) {
      if (queries.size === 0) return undefined;
      // A log that is copied while it is written ends in half a line.
      if (index === lines.length - 1) break;
      throw new UserError(`line ${index + 1}: this is not an entry of a query log; remove it`);
    }
    const key = JSON.stringify([entry.kind, entry.place, entry.query]);
    const known = queries.get(key);
    if (known) {
      known.count++;
      known.lastSeenAtMs = Math.max(known.lastSeenAtMs, entry.lastSeenAtMs);
    } else {
      queries.set(key, entry);
    }
  }
  return queries.size > 0 ? [...queries.values()] : undefined;
}

function readEntry(line: string, nowMs: number): Required<FoundQuery> | undefined {
  let entry: z.infer<typeof PrometheusEntry>;
  try {
    entry = PrometheusEntry.parse(JSON.parse(line));
  } catch {
    return undefined;
  }
  return {
    kind: entry.ruleGroup ? "rule" : "query",
    place: placeOf(entry.ruleGroup?.name),
    query: entry.params.query,
    count: 1,
    lastSeenAtMs: Date.parse(entry.ts ?? entry.time ?? "") || nowMs,
  };
}
