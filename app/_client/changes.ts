import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { ChangeDetail, ChangeEntry, Subject } from "@/lib/changes/change";
import { getJson, send, withSegment } from "./http";

interface Filter {
  /** Empty for all segments. */
  segmentId: string;
  subject?: Subject;
  limit?: number;
}

/** Newest first. */
export function useChanges({
  segmentId,
  subject,
  limit = 500,
}: Filter): UseQueryResult<ChangeEntry[]> {
  const query = new URLSearchParams({
    segment: segmentId,
    subject: subject ?? "",
    limit: String(limit),
  });
  return useQuery({
    queryKey: ["changes", String(query)],
    queryFn: async ({ signal }) =>
      (await getJson<{ changes: ChangeEntry[] }>(`/api/changes?${query}`, signal)).changes,
  });
}

export function useChange(id: number): UseQueryResult<ChangeDetail> {
  return useQuery({
    queryKey: ["change", id],
    queryFn: ({ signal }) => getJson<ChangeDetail>(`/api/changes/${id}`, signal),
    staleTime: Infinity,
  });
}

/** Replaces the rules that have this ETag with those of an earlier version. */
export async function restoreRuleSet(
  segmentId: string,
  version: number,
  etag: string,
): Promise<void> {
  await send(withSegment(`/api/rules/versions/${version}/restore`, segmentId), {
    method: "POST",
    headers: { "if-match": etag },
  });
}
