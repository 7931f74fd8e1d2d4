import { keepPreviousData, useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { PipelineStatus } from "@/lib/pipeline/status";
import type { Problem } from "@/lib/pipeline/syntax/problem";
import type { PipelineVersion } from "@/lib/pipeline/version-store";
import type { Vocabulary } from "@/lib/pipeline/vocabulary";
import type { PipelineSource } from "@/lib/serve/log-pipeline";
import { getJson, send } from "./http";

const POLL_MS = 2000;
export const PIPELINE_KEY = ["pipeline"];

/** A key that may not read the pipeline is not asked again and again. */
function usePolled<Answer>(path: string): UseQueryResult<Answer> {
  return useQuery({
    queryKey: [...PIPELINE_KEY, path],
    queryFn: ({ signal }) => getJson<Answer>(path, signal),
    refetchInterval: ({ state }) => (isRefusal(state.error) ? false : POLL_MS),
  });
}

export function isRefusal(error: Error | null): boolean {
  return error !== null && "status" in error && (error.status === 401 || error.status === 403);
}

export function usePipeline(): UseQueryResult<PipelineSource> {
  return usePolled("/api/pipeline");
}

export function usePipelineStatus(): UseQueryResult<PipelineStatus> {
  return usePolled("/api/pipeline/status");
}

export function usePipelineVersions(
  latest: number,
): UseQueryResult<{ versions: PipelineVersion[] }> {
  return useQuery({
    queryKey: ["pipeline-versions", latest],
    queryFn: ({ signal }) =>
      getJson<{ versions: PipelineVersion[] }>("/api/pipeline/versions?limit=50", signal),
    placeholderData: keepPreviousData,
  });
}

export function useVocabulary(): UseQueryResult<Vocabulary> {
  return useQuery({
    queryKey: ["pipeline-vocabulary"],
    queryFn: ({ signal }) => getJson<Vocabulary>("/api/pipeline/vocabulary", signal),
    staleTime: Infinity,
  });
}

export function useProblems(text: string): UseQueryResult<Problem[]> {
  return useQuery({
    queryKey: ["pipeline-check", text],
    async queryFn({ signal }) {
      const response = await send("/api/pipeline/check", { method: "POST", body: text, signal });
      return ((await response.json()) as { problems: Problem[] }).problems;
    },
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
}

export async function readPipelineVersion(version: number): Promise<PipelineSource> {
  return (await send(`/api/pipeline/versions/${version}`)).json();
}

export async function savePipeline(text: string, basedOn: number): Promise<PipelineSource> {
  const headers = { "if-match": `"${basedOn}"` };
  return (await send("/api/pipeline", { method: "PUT", body: text, headers })).json();
}
