import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { RuleCount } from "@/lib/aggregation/reports";
import type { RuleSet } from "@/lib/rules/edition";
import type { RuleSwap } from "@/lib/rules/rule-edits";
import { getJson, postJson, send, withSegment } from "./http";

const COUNTS_POLL_MS = 5000;
/** Often enough for an editor to hear that somebody else has saved. */
const RULES_POLL_MS = 15_000;

export function useRuleSet(segmentId: string): UseQueryResult<RuleSet> {
  return useQuery({
    queryKey: ["rules", segmentId],
    async queryFn({ signal }) {
      const response = await send(withSegment("/aggregations/rules", segmentId), { signal });
      return { rules: await response.json(), etag: etagOf(response) };
    },
    refetchInterval: RULES_POLL_MS,
  });
}

export function useRuleCounts(segmentId: string): UseQueryResult<RuleCount[]> {
  return useQuery({
    queryKey: ["rule counts", segmentId],
    queryFn: ({ signal }) =>
      getJson<RuleCount[]>(withSegment("/api/rules/counts", segmentId), signal),
    refetchInterval: COUNTS_POLL_MS,
  });
}

/** Replaces the rules that have this ETag, and returns the new one. */
export async function saveRuleSet(segmentId: string, text: string, etag: string): Promise<string> {
  const request = { method: "POST", body: text, headers: { "if-match": etag } };
  return etagOf(await send(withSegment("/aggregations/rules", segmentId), request));
}

/** Returns the swaps that undo these. Unless it is forced, one that breaks a known query is refused. */
export async function saveSwaps(swaps: RuleSwap[], isForced: boolean): Promise<RuleSwap[]> {
  const response = await postJson(`/api/rules/swaps?force=${isForced}`, { swaps });
  const { undo }: { undo: RuleSwap[] } = await response.json();
  return undo;
}

function etagOf(response: Response): string {
  return response.headers.get("etag") ?? "";
}
