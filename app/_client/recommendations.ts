import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import type { UseMutationResult, UseQueryResult } from "@tanstack/react-query";
import { useEffect } from "react";
import { useToast } from "@/app/_ui/toast";
import type { Verdict } from "@/lib/recommendations/recommendation";
import type { RuleSwap } from "@/lib/rules/rule-edits";
import type { Recommendations } from "@/lib/serve/recommender";
import { getJson, send } from "./http";
import { useStatus } from "./status";

/** The verdicts of all segments. They are large, so they are fetched again only after a new run. */
export function useRecommendations(): UseQueryResult<Recommendations> {
  const query = useQuery({
    queryKey: ["recommendations"],
    queryFn: ({ signal }) => getJson<Recommendations>("/api/recommendations", signal),
  });
  const latestAtMs = useStatus().data?.recommendationRun?.finishedAtMs ?? 0;
  const isOutdated = latestAtMs > (query.data?.run?.finishedAtMs ?? 0);
  const { refetch } = query;
  useEffect(() => {
    if (isOutdated) void refetch({ cancelRefetch: false });
  }, [isOutdated, latestAtMs, refetch]);
  return query;
}

function runRecommender(): Promise<Response> {
  return send("/aggregations/recommendations/run", { method: "POST" });
}

/** Those of a new run, which knows every query so far. */
export async function readFreshVerdicts(): Promise<Verdict[]> {
  await runRecommender();
  const { verdicts }: Recommendations = await (await send("/api/recommendations")).json();
  return verdicts;
}

export function useRunRecommender(): UseMutationResult<unknown, Error, void> {
  const client = useQueryClient();
  const toast = useToast();
  return useMutation({
    mutationFn: runRecommender,
    onSuccess: () => client.invalidateQueries(),
    onError: (error) => toast({ text: error.message, isError: true }),
  });
}

export function isPending({ action }: Verdict): boolean {
  return action === "add" || action === "update" || action === "remove";
}

/** Negative where a recommendation stores more, to mend a query. */
export function savingOf({ series }: Verdict): number {
  return series.storedNow - series.storedAfter;
}

export function totalSavingOf(verdicts: readonly Verdict[]): number {
  return verdicts.reduce((sum, verdict) => sum + savingOf(verdict), 0);
}

/** Exactly the rule that was on screen, in place of the one that it was judged against. */
export function swapOf({ segmentId, metric, currentRule, rule }: Verdict): RuleSwap {
  return { segmentId, metric, from: currentRule, to: rule };
}

/** The weightiest kind of usage among these verdicts, as in "used by dashboards". */
export function nameReaders(verdicts: readonly Verdict[]): string {
  const has = (kind: keyof Verdict["usageCounts"]): boolean =>
    verdicts.some(({ usageCounts }) => usageCounts[kind] > 0);
  if (has("rules")) return "alerts";
  if (has("dashboards")) return "dashboards";
  return has("queries") ? "queries" : "nothing";
}
