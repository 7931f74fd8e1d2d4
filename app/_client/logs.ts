import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { messageOf } from "@/lib/errors/user-error";
import { RATE_SECONDS, type LogRate, type TailEntry, type TailPage } from "@/lib/logs/entry";
import { getJson } from "./http";

export const MAX_TAIL_ROWS = 10_000;
const FIRST_LINES = 2000;
/** However fast lines come, the page is drawn only this often. */
const DRAW_MS = 200;
const RECONNECT_MS = 2000;
const RATE_POLL_MS = 2000;

export type Gap = Pick<TailPage, "missed" | "restarted">;

/** `key` counts up by one for each row of a tail. */
export type TailRow = { key: number } & ({ entry: TailEntry } | { gap: Gap });

export interface Tail {
  /** Undefined until the server has answered. */
  rows: readonly TailRow[] | undefined;
  error: string | undefined;
}

const LOADING: Tail = { rows: undefined, error: undefined };

/** The newest lines that pass a filter, which is given as a query string. */
export function useTail(filter: string): Tail {
  const [latest, setLatest] = useState({ filter, tail: LOADING });
  useEffect(() => followTail(filter, (tail) => setLatest({ filter, tail })), [filter]);
  return latest.filter === filter ? latest.tail : LOADING;
}

function followTail(filter: string, onChange: (tail: Tail) => void): () => void {
  const stopping = new AbortController();
  let tail = LOADING;
  let arrived: TailRow[] = [];
  let nextKey = 0;
  let cursor = "";
  let source: EventSource | undefined;
  let retryTimer: number | undefined;

  function update(change: Partial<Tail>): void {
    if (stopping.signal.aborted) return;
    tail = { ...tail, ...change };
    onChange(tail);
  }

  function draw(): void {
    if (arrived.length === 0) return;
    update({ rows: [...(tail.rows ?? []), ...arrived].slice(-MAX_TAIL_ROWS) });
    arrived = [];
  }

  function fail(error: string): void {
    source?.close();
    update({ error });
    if (!stopping.signal.aborted) retryTimer = window.setTimeout(connect, RECONNECT_MS);
  }

  /** A plain request goes first, as an event stream cannot say why it was refused. */
  async function connect(): Promise<void> {
    let page: TailPage;
    try {
      const query = `${filter}&limit=${FIRST_LINES}&after=${cursor}`;
      page = await getJson<TailPage>(`/api/logs?${query}`, stopping.signal);
    } catch (error) {
      return fail(messageOf(error));
    }
    if (stopping.signal.aborted) return;
    if (page.missed > 0 || page.restarted) arrived.push({ key: nextKey++, gap: page });
    for (const entry of page.entries) arrived.push({ key: nextKey++, entry });
    cursor = page.cursor;
    draw();
    update({ rows: tail.rows ?? [], error: undefined });

    source = new EventSource(`/api/logs/tail?${filter}&after=${cursor}`);
    source.onerror = () => fail("The connection was lost.");
    source.onmessage = ({ data, lastEventId }) => {
      cursor = lastEventId;
      arrived.push({ key: nextKey++, entry: JSON.parse(data) });
      // A tab in the background gets its timers only now and then.
      if (arrived.length >= MAX_TAIL_ROWS) draw();
    };
    source.addEventListener("missed", ({ data, lastEventId }) => {
      cursor = lastEventId;
      arrived.push({ key: nextKey++, gap: JSON.parse(data) });
    });
  }

  const drawTimer = setInterval(draw, DRAW_MS);
  void connect();
  return () => {
    stopping.abort();
    source?.close();
    clearInterval(drawTimer);
    clearTimeout(retryTimer);
  };
}

/** After the first answer, only the seconds since the last are asked for. */
export function useLogRate(filter: string): UseQueryResult<LogRate> {
  return useQuery({
    queryKey: ["log-rate", filter],
    async queryFn({ client, queryKey, signal }): Promise<LogRate> {
      const earlier = client.getQueryData<LogRate>(queryKey);
      const path = `/api/logs/rate?${filter}&since=${earlier?.endMs ?? 0}`;
      const { points, endMs } = await getJson<LogRate>(path, signal);
      return { points: [...(earlier?.points ?? []), ...points].slice(-RATE_SECONDS), endMs };
    },
    refetchInterval: RATE_POLL_MS,
  });
}
