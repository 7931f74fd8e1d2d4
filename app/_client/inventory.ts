import { keepPreviousData, useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { MetricSummary, ValueListing } from "@/lib/inventory/browse";
import { getJson } from "./http";

/** The metrics that arrive, the largest first. An empty segment id means all segments. */
export function useMetrics(segment: string): UseQueryResult<MetricSummary[]> {
  return useQuery({
    queryKey: ["inventory", segment],
    queryFn: ({ signal }) =>
      getJson<MetricSummary[]>(
        `/api/inventory/metrics?${new URLSearchParams({ segment })}`,
        signal,
      ),
  });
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
