import { useMutation } from "@tanstack/react-query";
import { Wrench } from "lucide-react";
import type { ReactNode } from "react";
import { isPending, readFreshVerdicts, swapOf } from "@/app/_client/recommendations";
import { Button } from "@/app/_ui/button";
import { useToast } from "@/app/_ui/toast";
import type { Verdict } from "@/lib/recommendations/recommendation";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import { matchesMetric } from "@/lib/rules/rule";
import { useProposeSwaps } from "../_impact/proposals";

type Place = Pick<Verdict, "metric" | "segmentId">;

interface FixButtonProps {
  query: string;
  /** Where today's rules fail it. */
  places: Place[];
}

/** Proposes the change of rules that the recommender gives once it knows the query. */
export function FixButton({ query, places }: FixButtonProps): ReactNode {
  const propose = useProposeSwaps();
  const toast = useToast();
  const fix = useMutation({
    async mutationFn() {
      const verdicts = await readFreshVerdicts();
      const fixes = [...new Set(places.flatMap((place) => fixesAt(place, verdicts)))];
      if (fixes.length > 0) return fixes;
      throw new Error(
        `No change is recommended for ${nameMetrics(places)}, which may be exempt. Edit its rule on the Rules page.`,
      );
    },
    onSuccess(fixes) {
      const verb = fixes.every(({ rule }) => !rule) ? "Remove" : "Widen";
      propose(fixes.map(swapOf), {
        title: `${verb} the ${fixes.length === 1 ? "rule" : "rules"} for ${nameMetrics(fixes)}?`,
        action: "Fix",
        doneText: "Fixed, for the samples from now on.",
      });
    },
    onError: (error) => toast({ text: error.message, isError: true }),
  });

  return (
    <Button
      size="small"
      icon={Wrench}
      className="ml-auto"
      aria-label={`Fix ${query}`}
      isBusy={fix.isPending}
      onClick={() => fix.mutate()}
    >
      Fix
    </Button>
  );
}

export function nameMetrics(places: Place[]): string {
  return [...new Set(places.map(({ metric }) => metric))].join(", ");
}

/** The change to the segment's own rule, or else to the default one. */
function fixesAt({ metric, segmentId }: Place, verdicts: Verdict[]): Verdict[] {
  // Under a prefix, suffix or default rule, the fix may be a new rule for the metric alone.
  const changes = verdicts
    .filter(isPending)
    .filter(({ metric: name, currentRule }) =>
      currentRule ? matchesMetric(currentRule, metric) : name === metric,
    );
  const own = changes.filter((verdict) => verdict.segmentId === segmentId);
  return own.length > 0 ? own : changes.filter((each) => each.segmentId === DEFAULT_SEGMENT_ID);
}
