"use client";

import Link from "next/link";
import type { ReactNode } from "react";
import { SeriesCard } from "@/app/_charts/series-card";
import { isPending, totalSavingOf, useRecommendations } from "@/app/_client/recommendations";
import { inSegment, useChosenSegmentId } from "@/app/_client/segments";
import { useStatus } from "@/app/_client/status";
import { buttonClass } from "@/app/_ui/button";
import { formatCount, formatShare } from "@/app/_ui/format";
import { Page } from "@/app/_ui/page";
import { Stat, StatGrid } from "@/app/_ui/stat";
import type { SeriesCount } from "@/lib/aggregation/reports";
import { totalOf } from "@/lib/history/totals";
import type { Verdict } from "@/lib/recommendations/recommendation";
import { plural } from "@/lib/text/plural";
import { SegmentSwitcher } from "../_shell/segment-switcher";
import { LargestMetrics, SegmentBreakdown } from "./breakdowns";
import { Health } from "./health";
import { Members } from "./members";
import { Money } from "./money";
import { SetupGuide } from "./setup-guide";

export function Overview(): ReactNode {
  const segmentId = useChosenSegmentId();
  const { data: status } = useStatus();
  const verdicts = useRecommendations().data?.verdicts;
  const pending = verdicts && inSegment(verdicts, segmentId).filter(isPending);
  const { segments, cluster } = status?.aggregation ?? {};
  const isNew =
    segments && totalOf(segments).received === 0 && !status?.recommendationRun?.seriesCount;

  if (status && isNew) {
    return (
      <Page
        title="Overview"
        description="No samples have arrived yet. This page moves on when they do."
      >
        <SetupGuide status={status} />
        {cluster && <Members cluster={cluster} />}
      </Page>
    );
  }

  const actions = (
    <>
      <SegmentSwitcher offersAll />
      {pending && pending.length > 0 && (
        <Link
          href={{ pathname: "/recommendations", query: segmentId ? { segment: segmentId } : {} }}
          className={buttonClass({ variant: "primary" })}
        >
          Review {plural(pending.length, "change")}
        </Link>
      )}
    </>
  );
  return (
    <Page
      title="Overview"
      description="What senders write, and what reaches the store."
      actions={actions}
    >
      <Totals total={segments && totalOf(inSegment(segments, segmentId))} pending={pending} />
      <SeriesCard segmentId={segmentId} heightClass="h-72" />
      <div className="grid gap-4 lg:grid-cols-2 xl:grid-cols-3">
        <LargestMetrics segmentId={segmentId} />
        <SegmentBreakdown />
        <Health />
      </div>
      {cluster && <Members cluster={cluster} />}
    </Page>
  );
}

function Totals({ total, pending }: { total?: SeriesCount; pending?: Verdict[] }): ReactNode {
  const saved = total ? total.received - total.stored : 0;
  const toSave = Math.max(0, totalSavingOf(pending ?? []));
  return (
    <StatGrid className="grid-cols-2 lg:grid-cols-4">
      <Stat
        label="Series received"
        value={total && formatCount(total.received)}
        note={
          <>
            active, from all senders
            <Money series={total?.received ?? 0} />
          </>
        }
      />
      <Stat
        label="Series stored"
        value={total && formatCount(total.stored)}
        note={
          <>
            raw and aggregated
            <Money series={total?.stored ?? 0} offersToSetPrice />
          </>
        }
      />
      <Stat
        label={saved < 0 ? "Added by rules" : "Saved so far"}
        value={total && formatCount(Math.abs(saved))}
        note={
          total && (
            <>
              {formatShare(Math.abs(saved), total.received)} of those received
              <Money series={Math.abs(saved)} />
            </>
          )
        }
        isAccented={saved > 0}
      />
      <Stat
        label="Still to save"
        value={pending && formatCount(toSave)}
        note={
          pending && (
            <>
              in {plural(pending.length, "recommendation")}
              <Money series={toSave} />
            </>
          )
        }
      />
    </StatGrid>
  );
}
