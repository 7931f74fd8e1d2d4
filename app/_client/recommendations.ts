import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import type { UseMutationResult, UseQueryResult } from "@tanstack/react-query";
import { useEffect } from "react";
import { useToast } from "@/app/_ui/toast";
import type { Verdict } from "@/lib/recommendations/recommendation";
import type { RuleSwap } from "@/lib/rules/rule-edits";
import type { Recommendations } from "@/lib/serve/recommender";
import { plural } from "@/lib/text/plural";
import { getJson, postJson, send } from "./http";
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

export function useRunRecommender(): UseMutationResult<unknown, Error, void> {
  const client = useQueryClient();
  const toast = useToast();
  return useMutation({
    mutationFn: () => send("/aggregations/recommendations/run", { method: "POST" }),
    onSuccess: () => client.invalidateQueries(),
    onError: (error) => toast({ text: error.message, isError: true }),
  });
}

/** Applies exactly the rules that were on screen, and offers to undo that. */
export function useApply(): UseMutationResult<unknown, Error, Verdict[]> {
  const client = useQueryClient();
  const toast = useToast();
  const outcome = {
    onError: (error: Error) => toast({ text: error.message, isError: true }),
    onSettled: () => client.invalidateQueries(),
  };

  const undo = useMutation({
    mutationFn: (verdicts: Verdict[]) =>
      swap(verdicts.map(swapOf).map((each) => ({ ...each, from: each.to, to: each.from }))),
    onSuccess: () => toast({ text: "The rules are as they were." }),
    ...outcome,
  });
  return useMutation({
    mutationFn: (verdicts: Verdict[]) => swap(verdicts.map(swapOf)),
    onSuccess(_answer, verdicts) {
      const subject =
        verdicts.length === 1
          ? `the recommendation for ${verdicts[0].metric}`
          : plural(verdicts.length, "recommendation");
      toast({ text: `Applied ${subject}.`, undo: () => undo.mutate(verdicts) });
    },
    ...outcome,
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

function swapOf({ segmentId, metric, currentRule, rule }: Verdict): RuleSwap {
  return { segmentId, metric, from: currentRule, to: rule };
}

function swap(swaps: RuleSwap[]): Promise<Response> {
  return postJson("/api/rules/swaps", { swaps });
}
