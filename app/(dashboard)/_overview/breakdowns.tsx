import { ChartNoAxesColumn } from "lucide-react";
import type { ReactNode } from "react";
import { BeforeAfter, ReductionBar } from "@/app/_charts/reduction";
import { useRecommendations } from "@/app/_client/recommendations";
import { inSegment, useSegmentNames } from "@/app/_client/segments";
import { useStatus } from "@/app/_client/status";
import { Card } from "@/app/_ui/card";
import { MetricName } from "@/app/_ui/metric-name";
import { EmptyState, Loaded } from "@/app/_ui/states";
import type { SeriesCount } from "@/lib/aggregation/reports";
import type { Verdict } from "@/lib/recommendations/recommendation";

const SHOWN_ROWS = 6;

interface Row extends SeriesCount {
  name: string;
}

export function LargestMetrics({ segmentId }: { segmentId: string }): ReactNode {
  return (
    <Card title="Largest metrics" note="received and stored">
      <Loaded query={useRecommendations()}>
        {({ verdicts }) => (
          <Bars
            rows={sumByMetric(inSegment(verdicts, segmentId))}
            showName={(name) => <MetricName name={name} />}
          />
        )}
      </Loaded>
    </Card>
  );
}

export function SegmentBreakdown(): ReactNode {
  const names = useSegmentNames();
  return (
    <Card title="Largest segments" note="received and stored">
      <Loaded query={useStatus()}>
        {({ aggregation }) => (
          <Bars
            rows={(aggregation?.segments ?? []).map((count) => ({
              ...count,
              name: names.get(count.segmentId) ?? count.segmentId,
            }))}
            showName={(name) => <span className="truncate font-medium">{name}</span>}
          />
        )}
      </Loaded>
    </Card>
  );
}

function Bars({ rows, showName }: { rows: Row[]; showName(name: string): ReactNode }): ReactNode {
  const largest = rows.toSorted((a, b) => b.received - a.received).slice(0, SHOWN_ROWS);
  if (largest.length === 0) {
    return <EmptyState icon={ChartNoAxesColumn} title="Nothing counted yet" />;
  }

  const scale = Math.max(...largest.flatMap(({ received, stored }) => [received, stored]));
  return (
    <ul className="flex flex-col gap-3 p-4">
      {largest.map(({ name, received, stored }) => (
        <li key={name}>
          <div className="mb-1 flex items-center justify-between gap-3 text-xs/5">
            {showName(name)}
            <BeforeAfter before={received} after={stored} />
          </div>
          <ReductionBar before={received} after={stored} scale={scale} />
        </li>
      ))}
    </ul>
  );
}

function sumByMetric(verdicts: Verdict[]): Row[] {
  const rows = new Map<string, Row>();
  for (const { metric, series } of verdicts) {
    const row = rows.get(metric) ?? { name: metric, received: 0, stored: 0 };
    row.received += series.received;
    row.stored += series.storedNow;
    rows.set(metric, row);
  }
  return [...rows.values()];
}
