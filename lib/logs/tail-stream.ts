import { setTimeout as sleep } from "node:timers/promises";
import { showValue } from "@/lib/errors/schema-problems";
import { UserError } from "@/lib/errors/user-error";
import type { Clock } from "@/lib/time/clock";
import { SECOND_MS } from "@/lib/time/duration";
import type { TailPage } from "./entry";

const POLL_MS = 100;
const HEARTBEAT_MS = 10 * SECOND_MS;

export interface TailSource {
  /** Undefined while the worker is down. */
  after(cursor: string): Promise<TailPage | undefined>;
  /** Asked at each heartbeat, so that a revoked key stops reading. */
  isStillAllowed(): Promise<boolean>;
  clock: Clock;
}

export function readCursor(text: string | null): string | undefined {
  if (!text) return undefined;
  if (/^[\da-f]{8}-\d{1,15}$/.test(text)) return text;
  throw new UserError(`the cursor is ${showValue(text)}; use one that an earlier answer gave`);
}

/**
 * Server-sent events, from a first page on. More is fetched only once the reader has taken the
 * last, so nothing piles up for a slow one: it falls out of the window, and is told so.
 */
export function streamTail(first: TailPage, source: TailSource): ReadableStream<Uint8Array> {
  let { cursor } = first;
  let heartbeatAtMs = source.clock() + HEARTBEAT_MS;
  let isCancelled = false;

  async function nextEvents(): Promise<string | undefined> {
    while (!isCancelled) {
      await sleep(POLL_MS);
      if (source.clock() >= heartbeatAtMs) {
        heartbeatAtMs = source.clock() + HEARTBEAT_MS;
        return (await source.isStillAllowed()) ? ": still here\n\n" : undefined;
      }
      const page = await source.after(cursor);
      if (!page || page.cursor === cursor) continue;
      cursor = page.cursor;
      return eventsOf(page);
    }
    return undefined;
  }

  return new ReadableStream(
    {
      start: (stream) => stream.enqueue(Buffer.from(`retry: ${SECOND_MS}\n\n${eventsOf(first)}`)),
      async pull(stream) {
        const events = await nextEvents();
        if (isCancelled) return;
        if (events === undefined) stream.close();
        else stream.enqueue(Buffer.from(events));
      },
      cancel: () => void (isCancelled = true),
    },
    { highWaterMark: 0 },
  );
}

/** Each event's id is the cursor after it, so a reader may break off anywhere. */
function eventsOf({ entries, cursor, missed, restarted }: TailPage): string {
  const [run, end] = cursor.split("-");
  let events = "";
  if (missed > 0 || restarted) {
    const id = `${run}-${entries[0]?.sequence ?? end}`;
    events += `id: ${id}\nevent: missed\ndata: ${JSON.stringify({ missed, restarted })}\n\n`;
  }
  for (const entry of entries) {
    events += `id: ${run}-${entry.sequence + 1}\ndata: ${JSON.stringify(entry)}\n\n`;
  }
  // An id alone moves the reader's cursor past the lines that the filter held back.
  return `${events}id: ${cursor}\n\n`;
}
