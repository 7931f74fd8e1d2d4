import { useMutation, type UseMutationResult } from "@tanstack/react-query";
import { send } from "@/app/_client/http";
import { isPending, swapOf } from "@/app/_client/recommendations";
import { useToast } from "@/app/_ui/toast";
import type { Verdict } from "@/lib/recommendations/recommendation";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import { matchesMetric } from "@/lib/rules/rule";
import type { Recommendations } from "@/lib/serve/recommender";
import type { CheckedHarm } from "@/lib/usage/harm-state";
import { useProposeSwaps } from "../_impact/proposals";

/** Proposes the change of rules that the recommender gives once it knows the query. */
export function useFix(harm: CheckedHarm): UseMutationResult<Verdict[], Error, void> {
  const propose = useProposeSwaps();
  const toast = useToast();
  return useMutation({
    async mutationFn() {
      // The query may be newer than the last run.
      await send("/aggregations/recommendations/run", { method: "POST" });
      const { verdicts }: Recommendations = await (await send("/api/recommendations")).json();
      const fixes = chooseFixes(verdicts, harm);
      if (fixes.length > 0) return fixes;
      throw new Error(
        `No change is recommended for ${harm.metric}, which may be exempt. Edit its rule on the Rules page.`,
      );
    },
    onSuccess(fixes) {
      const isRemoval = fixes.every(({ rule }) => !rule);
      const subject = `the ${fixes.length === 1 ? "rule" : "rules"} for ${harm.metric}`;
      propose(fixes.map(swapOf), {
        title: `${isRemoval ? "Remove" : "Widen"} ${subject}?`,
        action: "Fix",
        doneText: "Fixed. The query works on samples from now on.",
      });
    },
    onError: (error) => toast({ text: error.message, isError: true }),
  });
}

/** In each segment where the query is broken: the change to its own rule, or else to the default one. */
function chooseFixes(verdicts: Verdict[], { metric, segmentIds }: CheckedHarm): Verdict[] {
  const changes = verdicts.filter(
    (verdict) =>
      isPending(verdict) && verdict.currentRule && matchesMetric(verdict.currentRule, metric),
  );
  const fixes = segmentIds.flatMap((id) => {
    const own = changes.filter(({ segmentId }) => segmentId === id);
    return own.length > 0
      ? own
      : changes.filter(({ segmentId }) => segmentId === DEFAULT_SEGMENT_ID);
  });
  return [...new Set(fixes)];
}
