import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { Impact } from "@/lib/impact/impact";
import type { RuleSwap } from "@/lib/rules/rule-edits";
import { send, withSegment } from "./http";

/** Single rules of any segments, or the text of one segment's whole rule set. */
export type RuleChange = { swaps: RuleSwap[] } | { segmentId: string; text: string };

/** Worked out once for each `id`, and never kept: series and usage move on. */
export function useImpact(id: number, change: RuleChange): UseQueryResult<Impact> {
  return useQuery({
    queryKey: ["impact", id],
    async queryFn({ signal }) {
      const [segment, body] =
        "swaps" in change ? ["", JSON.stringify(change)] : [change.segmentId, change.text];
      const path = withSegment("/api/impact", segment);
      return (await send(path, { method: "POST", body, signal })).json();
    },
    staleTime: "static",
    gcTime: 0,
    retry: false,
  });
}
