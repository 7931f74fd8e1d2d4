import { keepPreviousData, useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { Timeline } from "@/lib/history/timeline";
import type { Status } from "@/lib/serve/status";
import { getJson } from "./http";

const POLL_MS = 2500;

export function useStatus(): UseQueryResult<Status> {
  return useQuery({
    queryKey: ["status"],
    queryFn: ({ signal }) => getJson<Status>("/api/status", signal),
    refetchInterval: POLL_MS,
    staleTime: POLL_MS,
  });
}

/** An empty segment id means all segments. */
export function useTimeline(range: string, segment: string): UseQueryResult<Timeline> {
  return useQuery({
    queryKey: ["timeline", range, segment],
    queryFn: ({ signal }) =>
      getJson<Timeline>(`/api/history?${new URLSearchParams({ range, segment })}`, signal),
    refetchInterval: POLL_MS,
    placeholderData: keepPreviousData,
  });
}
