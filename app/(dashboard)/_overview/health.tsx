import type { ReactNode } from "react";
import { useStatus } from "@/app/_client/status";
import { Badge } from "@/app/_ui/badge";
import { Card } from "@/app/_ui/card";
import { formatBytes, formatCount } from "@/app/_ui/format";
import { Loaded } from "@/app/_ui/states";
import type { ProcessReport } from "@/lib/serve/processes";
import type { Status } from "@/lib/serve/status";
import { plural } from "@/lib/text/plural";
import { formatDuration, SECOND_MS } from "@/lib/time/duration";

export function Health(): ReactNode {
  return (
    <Card title="Health">
      <Loaded query={useStatus()}>
        {({ processes, aggregation }) => (
          <div className="text-xs/5 tabular-nums">
            <ul className="flex flex-col gap-1.5 p-4">
              {processes.map((report) => (
                <ProcessLine key={report.name} report={report} />
              ))}
            </ul>
            {aggregation && <Flow aggregation={aggregation} />}
          </div>
        )}
      </Loaded>
    </Card>
  );
}

function ProcessLine({ report }: { report: ProcessReport }): ReactNode {
  const { name, state, restarts, lastFailure, residentBytes } = report;
  return (
    <li className="flex items-center gap-2" title={lastFailure}>
      <span
        className={`size-1.5 rounded-full ${state === "running" ? "bg-accent" : "bg-danger"}`}
      />
      <span className="font-medium capitalize">{name}</span>
      {restarts > 0 && <Badge tone="warning">{plural(restarts, "restart")}</Badge>}
      <span className="ml-auto text-muted">
        {residentBytes !== undefined && `${formatBytes(residentBytes)} · `}
        {state}
      </span>
    </li>
  );
}

function Flow({ aggregation }: { aggregation: NonNullable<Status["aggregation"]> }): ReactNode {
  const { samplesReceived, samplesDelivered, samplesDiscarded, delivery, cluster } = aggregation;
  const discards = Object.entries(samplesDiscarded).filter(([, count]) => count > 0);
  const lines = [
    ["Samples received", formatCount(samplesReceived)],
    ["Samples delivered", formatCount(samplesDelivered)],
    [
      "Waiting for the store",
      cluster
        ? `${formatDuration(Math.floor(cluster.lagMs / SECOND_MS) * SECOND_MS)} of ${formatDuration(cluster.maxLagMs)}`
        : `${formatBytes(delivery.queuedBytes)} of ${formatBytes(delivery.maxQueuedBytes)}`,
    ],
    ...(discards.length === 0 ? [["Discarded", "none"]] : []),
    ...discards.map(([reason, count]) => [`Discarded: ${reason}`, formatCount(count)]),
  ];
  return (
    <dl className="flex flex-col gap-1 border-t px-4 py-3">
      {lines.map(([term, value]) => (
        <div key={term} className="flex justify-between gap-3">
          <dt className="text-muted">{term}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
