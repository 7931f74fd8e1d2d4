import { useQuery } from "@tanstack/react-query";
import { useMemo } from "react";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import type { Segment } from "@/lib/segments/segment";
import { getJson } from "./http";
import { useUrlState } from "./url-state";

/** Every segment's name by its id, the default segment's first. */
export function useSegmentNames(): ReadonlyMap<string, string> {
  const { data } = useQuery({
    queryKey: ["segments"],
    queryFn: ({ signal }) => getJson<Segment[]>("/aggregations/rules/segments", signal),
  });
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

/** An empty segment id means all segments. */
export function inSegment<Item extends { segmentId: string }>(
  items: readonly Item[],
  segmentId: string,
): Item[] {
  return items.filter((item) => !segmentId || item.segmentId === segmentId);
}
