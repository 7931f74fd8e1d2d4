import { keepPreviousData, useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { MetricSummary, ValueListing } from "@/lib/inventory/browse";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import { getJson, withSegment } from "./http";

const NO_METRICS: MetricSummary[] = [];

/** The metrics that arrive, the largest first. An empty segment id means all segments. */
export function useMetrics(segment: string): UseQueryResult<MetricSummary[]> {
  return useQuery({
    queryKey: ["inventory", segment],
    queryFn: ({ signal }) =>
      getJson<MetricSummary[]>(withSegment("/api/inventory/metrics", segment), signal),
  });
}

/** Those that a segment's rules may meet: the default ones also serve segments that fall back. */
export function useGovernedMetrics(segmentId: string): readonly MetricSummary[] {
  return useMetrics(segmentId === DEFAULT_SEGMENT_ID ? "" : segmentId).data ?? NO_METRICS;
}

export function useLabelValues(
  filter: Record<"segment" | "metric" | "label" | "search", string>,
): UseQueryResult<ValueListing> {
  return useQuery({
    queryKey: ["label values", filter],
    queryFn: ({ signal }) =>
      getJson<ValueListing>(`/api/inventory/values?${new URLSearchParams(filter)}`, signal),
    placeholderData: keepPreviousData,
  });
}
