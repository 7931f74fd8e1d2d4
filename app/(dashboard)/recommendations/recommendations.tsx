"use client";

import { RefreshCw } from "lucide-react";
import { useMemo, type ReactNode } from "react";
import { SeriesCard } from "@/app/_charts/series-card";
import { isPending, totalSavingOf } from "@/app/_client/recommendations";
import { useRecommendations, useRunRecommender } from "@/app/_client/recommendations";
import { inSegment, useChosenSegmentId } from "@/app/_client/segments";
import { useUrlState } from "@/app/_client/url-state";
import { Button } from "@/app/_ui/button";
import { CARD_CLASS } from "@/app/_ui/card";
import { formatCount, formatMoment, formatShare } from "@/app/_ui/format";
import { Page } from "@/app/_ui/page";
import { Stat, StatGrid } from "@/app/_ui/stat";
import { Loaded } from "@/app/_ui/states";
import type { RecommendationRun, Verdict } from "@/lib/recommendations/recommendation";
import { plural } from "@/lib/text/plural";
import { NoUsageNotice } from "../_shell/no-usage-notice";
import { SegmentSwitcher } from "../_shell/segment-switcher";
import { keyOf } from "./selection";
import { VerdictDrawer } from "./verdict-drawer";
import { VerdictList } from "./verdict-list";

export function Recommendations(): ReactNode {
  const segmentId = useChosenSegmentId();
  const [openKey, setOpenKey] = useUrlState("open");
  const query = useRecommendations();
  const rerun = useRunRecommender();

  const { run, verdicts: all } = query.data ?? {};
  const verdicts = useMemo(() => all && inSegment(all, segmentId), [all, segmentId]);
  const opened = openKey && all?.find((verdict) => keyOf(verdict) === openKey);

  const actions = (
    <>
      <SegmentSwitcher offersAll />
      <Button icon={RefreshCw} isBusy={rerun.isPending} onClick={() => rerun.mutate()}>
        Analyse now
      </Button>
    </>
  );
  return (
    <Page title="Recommendations" description={describeRun(run)} actions={actions}>
      <NoUsageNotice />
      <div className="grid gap-4 lg:grid-cols-[16rem_1fr]">
        <Outlook verdicts={verdicts} />
        <SeriesCard segmentId={segmentId} heightClass="h-44" />
      </div>

      <section aria-label="Metrics" className={CARD_CLASS}>
        <Loaded query={query}>{() => <VerdictList verdicts={verdicts ?? []} />}</Loaded>
      </section>
      {opened && <VerdictDrawer verdict={opened} onClose={() => setOpenKey("")} />}
    </Page>
  );
}

function Outlook({ verdicts }: { verdicts: Verdict[] | undefined }): ReactNode {
  const now = verdicts?.reduce((sum, { series }) => sum + series.storedNow, 0) ?? 0;
  const saving = totalSavingOf(verdicts?.filter(isPending) ?? []);
  const change = `${formatShare(Math.abs(saving), now)} ${saving > 0 ? "fewer" : "more"}`;
  return (
    <StatGrid className="grid-cols-2 lg:grid-cols-1 lg:*:content-center">
      <Stat
        label="Stored now"
        value={verdicts && formatCount(now)}
        note="series, as of the last analysis"
      />
      <Stat
        label="Once all are applied"
        value={verdicts && formatCount(now - saving)}
        note={saving === 0 ? "no change" : change}
        isAccented={saving > 0}
      />
    </StatGrid>
  );
}

function describeRun(run: RecommendationRun | undefined): string {
  if (!run) return "Rules that store fewer series and break no known query.";
  const { metricCount, usageCount, finishedAtMs } = run;
  return `${plural(metricCount, "metric")} checked against ${plural(usageCount, "known query", "known queries")} at ${formatMoment(finishedAtMs)}.`;
}
