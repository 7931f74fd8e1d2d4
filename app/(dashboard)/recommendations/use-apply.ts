import { swapOf } from "@/app/_client/recommendations";
import type { Verdict } from "@/lib/recommendations/recommendation";
import { plural } from "@/lib/text/plural";
import { useProposeSwaps } from "../_impact/proposals";

export function useApply(): (verdicts: Verdict[], onApplied?: () => void) => void {
  const propose = useProposeSwaps();
  return (verdicts, onSaved) => {
    const subject =
      verdicts.length === 1
        ? `the recommendation for ${verdicts[0].metric}`
        : plural(verdicts.length, "recommendation");
    propose(verdicts.map(swapOf), {
      title: `Apply ${subject}?`,
      action: "Apply",
      doneText: `Applied ${subject}.`,
      onSaved,
    });
  };
}
