import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { AutoApplyState } from "@/lib/recommendations/auto-applier";
import type { RecommendationConfig } from "@/lib/recommendations/config";
import { getJson, postJson, send } from "./http";

const CONFIG = "/aggregations/recommendations/config";
const AUTO_APPLY_POLL_MS = 10_000;

export function useConfig(): UseQueryResult<RecommendationConfig> {
  return useQuery({
    queryKey: ["config"],
    queryFn: ({ signal }) => getJson<RecommendationConfig>(CONFIG, signal),
  });
}

/** The route replaces the whole, so this starts from what is stored now, not from the page. */
export async function changeConfig(
  change: (config: RecommendationConfig) => RecommendationConfig,
): Promise<void> {
  const config: RecommendationConfig = await (await send(CONFIG)).json();
  await postJson(CONFIG, { ...config, ...change(config) });
}

export function useAutoApplyState(): UseQueryResult<AutoApplyState> {
  return useQuery({
    queryKey: ["auto-apply"],
    queryFn: ({ signal }) => getJson<AutoApplyState>("/api/recommendations/auto-apply", signal),
    refetchInterval: AUTO_APPLY_POLL_MS,
  });
}
