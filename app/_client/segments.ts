import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import { useMemo } from "react";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import type { Segment } from "@/lib/segments/segment";
import { getJson } from "./http";
import { useUrlState } from "./url-state";

function useSegments(): UseQueryResult<Segment[]> {
  return useQuery({
    queryKey: ["segments"],
    queryFn: ({ signal }) => getJson<Segment[]>("/aggregations/rules/segments", signal),
  });
}

/** Every segment's name by its id, the default segment's first. */
export function useSegmentNames(): ReadonlyMap<string, string> {
  const { data } = useSegments();
  return useMemo(() => {
    const all = [{ id: DEFAULT_SEGMENT_ID, name: DEFAULT_SEGMENT_ID }, ...(data ?? [])];
    return new Map(all.map(({ id, name }) => [id, name]));
  }, [data]);
}

/** The segment that the URL names, by its id or its name. Empty if it names none. */
export function useChosenSegmentId(): string {
  const [reference] = useUrlState("segment");
  const names = useSegmentNames();
  if (names.has(reference)) return reference;
  return [...names].find(([, name]) => name === reference)?.[0] ?? reference;
}

/** What the URL names, if there is no such segment, as in a link to one that was deleted. */
export function useMissingSegment(): string | undefined {
  const { isSuccess } = useSegments();
  const names = useSegmentNames();
  const segmentId = useChosenSegmentId();
  return isSuccess && segmentId !== "" && !names.has(segmentId) ? segmentId : undefined;
}

/** An empty segment id means all segments. */
export function inSegment<Item extends { segmentId: string }>(
  items: readonly Item[],
  segmentId: string,
): Item[] {
  return items.filter((item) => !segmentId || item.segmentId === segmentId);
}
