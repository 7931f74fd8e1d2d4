"use client";

import { Boxes } from "lucide-react";
import type { ReactNode } from "react";
import { useMetrics } from "@/app/_client/inventory";
import { useChosenSegmentId } from "@/app/_client/segments";
import { useUrlState } from "@/app/_client/url-state";
import { CARD_CLASS } from "@/app/_ui/card";
import { Page } from "@/app/_ui/page";
import { EmptyState, Loaded } from "@/app/_ui/states";
import { SegmentSwitcher } from "../_shell/segment-switcher";
import { MetricDetail } from "./metric-detail";
import { MetricList } from "./metric-list";
import { QueryCard } from "./query-card";

export function Explore(): ReactNode {
  const segmentId = useChosenSegmentId();
  const [name] = useUrlState("metric");
  const query = useMetrics(segmentId);
  const metrics = query.data ?? [];
  const chosen = metrics.find((metric) => metric.name === name) ?? metrics.at(0);

  return (
    <Page
      title="Explore"
      description="Where the series come from, and what a query reads."
      actions={<SegmentSwitcher offersAll />}
    >
      <QueryCard />
      {chosen ? (
        <div className="grid items-start gap-4 xl:grid-cols-2">
          <MetricList metrics={metrics} chosen={chosen} segmentId={segmentId} />
          <MetricDetail key={chosen.name} metric={chosen} segmentId={segmentId} />
        </div>
      ) : (
        <div className={CARD_CLASS}>
          <Loaded query={query}>
            {() => (
              <EmptyState icon={Boxes} title="No series are arriving">
                Metrics show here once a sender writes to the ingest port.
              </EmptyState>
            )}
          </Loaded>
        </div>
      )}
    </Page>
  );
}
