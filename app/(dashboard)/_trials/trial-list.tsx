import type { ReactNode } from "react";
import { inSegment } from "@/app/_client/segments";
import { useTrials } from "@/app/_client/trials";
import { useUrlState } from "@/app/_client/url-state";
import { Button } from "@/app/_ui/button";
import { Card } from "@/app/_ui/card";
import { formatMoment } from "@/app/_ui/format";
import { MetricName } from "@/app/_ui/metric-name";
import { TrialDrawer } from "./trial-drawer";

/** A segment's trials, if it has any. `?trial=` names the one whose report is open. */
export function TrialList({ segmentId }: { segmentId: string }): ReactNode {
  const trials = inSegment(useTrials().data ?? [], segmentId);
  const [openMetric, setOpenMetric] = useUrlState("trial");
  const opened = trials.find(({ metric }) => metric === openMetric);
  if (trials.length === 0) return null;

  return (
    <Card title="On trial" note="Stored both raw and aggregated, until you decide">
      <ul className="divide-y">
        {trials.map(({ metric, startedAtMs }) => (
          <li key={metric} className="flex h-11 items-center gap-3 px-4">
            <MetricName name={metric} />
            <span className="mr-auto text-xs whitespace-nowrap text-muted">
              {startedAtMs !== undefined && `since ${formatMoment(startedAtMs)}`}
            </span>
            <Button size="small" onClick={() => setOpenMetric(metric)}>
              Compare
            </Button>
          </li>
        ))}
      </ul>
      {opened && <TrialDrawer trial={opened} onClose={() => setOpenMetric("")} />}
    </Card>
  );
}
