import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { Rule } from "@/lib/rules/rule";
import type { TrialReport } from "@/lib/trials/report";
import type { Trial } from "@/lib/trials/trial";
import { getJson, postJson, send, withSegment } from "./http";

const REPORT_POLL_MS = 10_000;

type TrialName = Pick<Trial, "segmentId" | "metric">;

function pathOf(path: string, { segmentId, metric }: TrialName): string {
  return `${path}?${new URLSearchParams({ segment: segmentId, metric })}`;
}

export function useTrials(): UseQueryResult<Trial[]> {
  return useQuery({
    queryKey: ["trials"],
    queryFn: ({ signal }) => getJson<Trial[]>("/api/trials", signal),
  });
}

export function useTrialReport(trial: TrialName, isEnding: boolean): UseQueryResult<TrialReport> {
  return useQuery({
    queryKey: ["trial report", trial.segmentId, trial.metric],
    queryFn: ({ signal }) => getJson<TrialReport>(pathOf("/api/trials/report", trial), signal),
    refetchInterval: REPORT_POLL_MS,
    enabled: !isEnding,
  });
}

export function startTrial(segment: string, rule: Rule): Promise<unknown> {
  return postJson(withSegment("/api/trials", segment), rule);
}

export function promoteTrial(trial: TrialName, isForced: boolean): Promise<unknown> {
  return send(`${pathOf("/api/trials/promote", trial)}&force=${isForced}`, { method: "POST" });
}

export function discardTrial(trial: TrialName): Promise<unknown> {
  return send(pathOf("/api/trials", trial), { method: "DELETE" });
}
