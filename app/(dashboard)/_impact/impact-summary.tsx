import type { ReactNode } from "react";
import { BeforeAfter, Change, ReductionBar } from "@/app/_charts/reduction";
import { useSegmentNames } from "@/app/_client/segments";
import { MetricName } from "@/app/_ui/metric-name";
import { Notice } from "@/app/_ui/states";
import type { Impact } from "@/lib/impact/impact";
import { plural } from "@/lib/text/plural";
import { UsageItem, UsageList } from "../_shell/usage-list";

const SHOWN_METRICS = 4;

export function ImpactSummary({ impact }: { impact: Impact }): ReactNode {
  const { broken, brokenCount } = impact;
  return (
    <>
      <SeriesChanges impact={impact} />
      <Outcome impact={impact} />
      {brokenCount > 0 && (
        <UsageList label="Queries that break" className="max-h-64">
          {broken.map((usage, index) => (
            <UsageItem key={index} usage={usage}>
              <p className="mt-1 text-danger">
                <code>{usage.metric}</code>: {usage.reason}
              </p>
            </UsageItem>
          ))}
          {brokenCount > broken.length && (
            <li className="px-3 py-2 text-muted">
              and {plural(brokenCount - broken.length, "other")}
            </li>
          )}
        </UsageList>
      )}
    </>
  );
}

function SeriesChanges({
  impact: { series, metrics, metricCount },
}: {
  impact: Impact;
}): ReactNode {
  const names = useSegmentNames();
  const shown = metricCount > 1 ? metrics.slice(0, SHOWN_METRICS) : [];
  return (
    <section aria-label="Series stored" className="rounded-lg border">
      <div className="p-4">
        <div className="mb-2.5 flex items-center gap-3">
          <span className="mr-auto font-medium">Series stored</span>
          <BeforeAfter {...series} />
          <Change {...series} />
        </div>
        {metricCount > 0 ? (
          <ReductionBar {...series} />
        ) : (
          <p className="text-xs text-muted">No series that arrives now is affected.</p>
        )}
      </div>
      {shown.length > 0 && (
        <ul className="flex flex-col gap-1 border-t px-4 py-3 text-xs/5">
          {shown.map(({ segmentId, metric, ...counts }) => (
            <li key={`${segmentId} ${metric}`} className="flex items-center gap-2">
              <MetricName name={metric} />
              <span className="mr-auto text-muted">{names.size > 1 && names.get(segmentId)}</span>
              <BeforeAfter {...counts} />
            </li>
          ))}
          {metricCount > shown.length && (
            <li className="text-muted">and {plural(metricCount - shown.length, "other")}</li>
          )}
        </ul>
      )}
    </section>
  );
}

function Outcome({
  impact: { usageCount, brokenCount, mendedCount },
}: {
  impact: Impact;
}): ReactNode {
  if (usageCount === 0) {
    return (
      <Notice tone="warning">
        No dashboard, alert or query is known yet, so nothing shows what this may break.
      </Notice>
    );
  }
  const known = plural(usageCount, "known query", "known queries");
  const mended = mendedCount > 0 && ` It mends ${mendedCount}.`;
  return (
    <Notice tone={brokenCount > 0 ? "danger" : "accent"}>
      This breaks {brokenCount || "none"} of {known}.{mended}
    </Notice>
  );
}
