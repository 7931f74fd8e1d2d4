import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import { linesOf, type Line } from "@/lib/query/lines";
import type { Mapping } from "@/lib/query/mapping";
import { SECOND_MS } from "@/lib/time/duration";
import { ApiError, send } from "./http";

const POINTS = 240;
/** Naming a form keeps a query out of the usage, and this one is what any query reads. */
const UNRECORDED = { "x-metricfold-form": "raw" };

export interface ExploredQuery {
  mapping: Mapping;
  /** Empty if the mapping refused the query. */
  lines: Line[];
  warnings: string[];
  infos: string[];
  stepMs: number;
}

interface Answer<Data> {
  data: Data;
  warnings?: string[];
  infos?: string[];
}

/** A range query up to now, with its mapping. It does not count as usage. */
export function useExploredQuery(query: string, rangeMs: number): UseQueryResult<ExploredQuery> {
  return useQuery({
    queryKey: ["explored query", query, rangeMs],
    queryFn: ({ signal }) => explore(query, rangeMs, signal),
    enabled: query !== "",
    retry: false,
  });
}

async function explore(
  query: string,
  rangeMs: number,
  signal: AbortSignal,
): Promise<ExploredQuery> {
  const step = Math.ceil(rangeMs / POINTS / SECOND_MS / 5) * 5;
  const end = Math.floor(Date.now() / SECOND_MS / step) * step;
  const times = { start: `${end - rangeMs / SECOND_MS}`, end: `${end}`, step: `${step}` };
  const request = { method: "POST", headers: UNRECORDED, signal };
  const ask = async <Data>(route: string): Promise<Answer<Data>> => {
    const body = new URLSearchParams({ query, ...times });
    return (await send(`/api/v1/${route}`, { ...request, body }).catch(unwrap)).json();
  };

  const { data: mapping } = await ask<Mapping>("explain_query");
  const common = { mapping, stepMs: step * SECOND_MS };
  if (mapping.refusal) return { ...common, lines: [], warnings: [], infos: [] };
  const { data, warnings = [], infos = [] } = await ask<{ result: unknown }>("query_range");
  return { ...common, lines: linesOf(data.result), warnings, infos };
}

/** The query API words its errors as Prometheus does, in JSON. */
function unwrap(error: unknown): never {
  if (!(error instanceof ApiError) || !error.message.startsWith("{")) throw error;
  throw new ApiError(JSON.parse(error.message).error, error.status);
}
