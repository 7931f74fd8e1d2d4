import { keepPreviousData, useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { LayoutPreview } from "@/lib/gitops/layout";
import type { SegmentOverview, SegmentPreview } from "@/lib/segments/overview";
import type { Segment, SegmentDraft } from "@/lib/segments/segment";
import { getJson, postJson, send, withSegment } from "./http";

const SEGMENTS = "/aggregations/rules/segments";

export function useSegmentOverview(): UseQueryResult<SegmentOverview> {
  return useQuery({
    queryKey: ["segment overview"],
    queryFn: ({ signal }) => getJson<SegmentOverview>("/api/segments", signal),
  });
}

/** An empty id is a new segment. */
export function useSegmentPreview(id: string, draft: SegmentDraft): UseQueryResult<SegmentPreview> {
  const body = JSON.stringify(draft);
  return useQuery({
    queryKey: ["segment preview", id, body],
    queryFn: async ({ signal }) =>
      (
        await send(withSegment("/api/segments/preview", id), { method: "POST", body, signal })
      ).json(),
    enabled: draft.selector.trim() !== "",
    placeholderData: keepPreviousData,
    retry: false,
    gcTime: 0,
  });
}

export async function createSegment(draft: SegmentDraft): Promise<Segment> {
  return (await postJson(SEGMENTS, draft)).json();
}

/** The route replaces the whole, so this starts from what is stored now, not from the page. */
export async function changeSegment(id: string, fields: Partial<SegmentDraft>): Promise<void> {
  const segments: Segment[] = await (await send(SEGMENTS)).json();
  const stored = segments.find((segment) => segment.id === id);
  if (!stored) throw new Error("Someone has deleted this segment.");
  await send(withSegment(SEGMENTS, id), {
    method: "PUT",
    body: JSON.stringify({ ...stored, ...fields }),
  });
}

export function deleteSegment(id: string): Promise<Response> {
  return send(withSegment(SEGMENTS, id), { method: "DELETE" });
}

/** What `mergeSegments` would do. The server checks the segments. */
export async function previewMerge(segments: unknown[]): Promise<LayoutPreview> {
  return (await postJson("/api/layout/diff?merge=true", { segments })).json();
}

/** Adds these segments, or replaces those of their names, all or none. */
export function mergeSegments(segments: unknown[], isForced: boolean): Promise<Response> {
  return postJson(`/api/layout?merge=true&force=${isForced}`, { segments });
}
