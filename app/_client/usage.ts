import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { CheckedHarm } from "@/lib/usage/harm-state";
import type { CheckedUnparsed } from "@/lib/usage/unparsed-state";
import type { ImportResult, SourceHealth } from "@/lib/usage/usage";
import { getJson, send } from "./http";

const POLL_MS = 5000;
/** The most queries that a list shows. */
export const LISTED_QUERIES = 500;

export interface UsageSummary {
  seenQueries: number;
  sources: SourceHealth[];
}

export function useUsage(): UseQueryResult<UsageSummary> {
  return useQuery({
    queryKey: ["usage"],
    queryFn: ({ signal }) => getJson<UsageSummary>("/api/usage", signal),
    refetchInterval: POLL_MS,
  });
}

export function useUnparsedQueries(): UseQueryResult<CheckedUnparsed[]> {
  return useQueryList(`/api/usage/unparsed?check=true&limit=${LISTED_QUERIES}`);
}

export function useHarmedQueries(): UseQueryResult<CheckedHarm[]> {
  return useQueryList(`/api/usage/harmed?check=true&limit=${LISTED_QUERIES}`);
}

function useQueryList<Entry>(path: string): UseQueryResult<Entry[]> {
  return useQuery({
    queryKey: ["usage", path],
    queryFn: async ({ signal }) => (await getJson<{ queries: Entry[] }>(path, signal)).queries,
    refetchInterval: POLL_MS,
  });
}

export async function importFile(file: File): Promise<ImportResult> {
  return (await send(importPath(file.name), { method: "POST", body: file })).json();
}

export function deleteImport(name: string): Promise<Response> {
  return send(importPath(name), { method: "DELETE" });
}

function importPath(name: string): string {
  return `/api/usage/import?${new URLSearchParams({ name })}`;
}
