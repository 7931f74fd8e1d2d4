"use client";

import { RefreshCw } from "lucide-react";
import { useMemo, useState, type ReactNode } from "react";
import { SeriesCard } from "@/app/_charts/series-card";
import { isPending, totalSavingOf, useApply } from "@/app/_client/recommendations";
import { useRecommendations, useRunRecommender } from "@/app/_client/recommendations";
import { inSegment, useChosenSegmentId } from "@/app/_client/segments";
import { useUrlChoice, useUrlState } from "@/app/_client/url-state";
import { Button } from "@/app/_ui/button";
import { CARD_CLASS } from "@/app/_ui/card";
import { SearchField, Switch } from "@/app/_ui/fields";
import { formatCount, formatMoment, formatShare } from "@/app/_ui/format";
import { Page } from "@/app/_ui/page";
import { Stat, StatGrid } from "@/app/_ui/stat";
import { Loaded } from "@/app/_ui/states";
import type { RecommendationRun, Verdict } from "@/lib/recommendations/recommendation";
import { plural } from "@/lib/text/plural";
import { NoUsageNotice } from "../_shell/no-usage-notice";
import { SegmentSwitcher } from "../_shell/segment-switcher";
import { ApplyAllDialog } from "./apply-all-dialog";
import { VerdictDrawer } from "./verdict-drawer";
import { keyOf, VerdictTable } from "./verdict-table";
import { VIEW_NAMES, VIEWS } from "./views";

export function Recommendations(): ReactNode {
  const segmentId = useChosenSegmentId();
  const [view, setView] = useUrlChoice("view", VIEW_NAMES);
  const [search, setSearch] = useUrlState("search");
  const [openKey, setOpenKey] = useUrlState("open");
  const [toConfirm, setToConfirm] = useState<Verdict[]>();
  const query = useRecommendations();
  const rerun = useRunRecommender();
  const apply = useApply();

  const { run, verdicts: all } = query.data ?? {};
  const verdicts = useMemo(() => all && inSegment(all, segmentId), [all, segmentId]);
  const found = verdicts?.filter(({ metric }) =>
    metric.toLowerCase().includes(search.trim().toLowerCase()),
  );
  const shown = found?.filter(VIEWS[view].includes) ?? [];
  const opened = all?.find((verdict) => keyOf(verdict) === openKey);
  const viewOptions = VIEW_NAMES.map((value) => {
    return { value, label: VIEWS[value].label, count: found?.filter(VIEWS[value].includes).length };
  });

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
        <header className="flex flex-wrap items-center gap-2 border-b px-4 py-2">
          <Switch label="Metrics to show" options={viewOptions} value={view} onChange={setView} />
          <SearchField label="Find a metric" initialValue={search} onChange={setSearch} />
          {view === "pending" && shown.length > 1 && (
            <Button
              variant="primary"
              className="ml-auto"
              disabled={apply.isPending}
              onClick={() => setToConfirm(shown)}
            >
              Apply all {formatCount(shown.length)}
            </Button>
          )}
        </header>
        <Loaded query={query}>
          {() => (
            <VerdictTable
              key={view}
              view={view}
              verdicts={shown}
              isSearching={search !== ""}
              isApplying={apply.isPending}
              onOpen={(verdict) => setOpenKey(keyOf(verdict))}
              onApply={(verdict) => apply.mutate([verdict])}
            />
          )}
        </Loaded>
      </section>

      {opened && (
        <VerdictDrawer
          verdict={opened}
          onApply={() => apply.mutate([opened])}
          onClose={() => setOpenKey("")}
        />
      )}
      {toConfirm && (
        <ApplyAllDialog
          verdicts={toConfirm}
          onApply={() => apply.mutate(toConfirm)}
          onClose={() => setToConfirm(undefined)}
        />
      )}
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
