import type { TailPage } from "@/lib/logs/entry";
import { readLogFilter } from "@/lib/logs/filter";
import { readCursor } from "@/lib/logs/tail-stream";
import { limitOf } from "./limit";
import type { Call } from "./route";

/** The lines after the reader's cursor, or without one the newest. */
export function readLogPage({ pipeline, request, query }: Call): Promise<TailPage> {
  const filter = readLogFilter(query);
  const cursor = readCursor(request.headers.get("last-event-id") || query.get("after"));
  return cursor
    ? pipeline.worker.ask("logsAfter", cursor, filter, limitOf(query))
    : pipeline.worker.ask("recentLogs", filter, limitOf(query));
}
