import type { ReactNode } from "react";
import { useStatus } from "@/app/_client/status";
import { Notice } from "@/app/_ui/states";

/** Belongs wherever recommendations can be applied. */
export function NoUsageNotice(): ReactNode {
  const run = useStatus().data?.recommendationRun;
  if (!run?.metricCount || run.usageCount > 0) return null;
  return (
    <Notice tone="warning">
      No dashboard, alert or query is known yet, so every metric looks unused. Query through
      Metricfold, or import your dashboards and rule files, before you apply a recommendation.
    </Notice>
  );
}
