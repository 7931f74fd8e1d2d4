import type { ReactNode } from "react";
import { useStatus } from "@/app/_client/status";
import { Notice } from "@/app/_ui/states";

/** Says why a new installation has no recommendations. */
export function NoUsageNotice(): ReactNode {
  const run = useStatus().data?.recommendationRun;
  if (!run?.metricCount || run.usageCount > 0) return null;
  return (
    <Notice tone="warning">
      No dashboard, alert or query is known yet, so no rule is recommended. Query through
      Metricfold, or import your dashboards and rule files.
    </Notice>
  );
}
