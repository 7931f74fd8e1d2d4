import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { ExemptionDraft, StoredExemption } from "@/lib/recommendations/exemption";
import { getJson, postJson, send, withSegment } from "./http";

function pathOf(segment: string, id = ""): string {
  return withSegment(`/v1/recommendations/exemptions${id && `/${id}`}`, segment);
}

export function useExemptions(segmentId: string): UseQueryResult<StoredExemption[]> {
  return useQuery({
    queryKey: ["exemptions", segmentId],
    queryFn: ({ signal }) => listExemptions(segmentId, signal),
  });
}

export async function listExemptions(
  segmentId: string,
  signal?: AbortSignal,
): Promise<StoredExemption[]> {
  return (await getJson<{ result: StoredExemption[] }>(pathOf(segmentId), signal)).result;
}

/** All or none. */
export function createExemptions(segmentId: string, drafts: ExemptionDraft[]): Promise<Response> {
  return postJson(pathOf(segmentId), drafts);
}

export function replaceExemption(
  segmentId: string,
  id: string,
  draft: ExemptionDraft,
): Promise<Response> {
  return send(pathOf(segmentId, id), { method: "PUT", body: JSON.stringify(draft) });
}

export function deleteExemption(segmentId: string, id: string): Promise<Response> {
  return send(pathOf(segmentId, id), { method: "DELETE" });
}
