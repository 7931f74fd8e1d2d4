"use client";

import { ArrowDown, CircleAlert, Eraser, Pause, Play } from "lucide-react";
import { useState, type ReactNode } from "react";
import { MAX_TAIL_ROWS, useTail, type Tail, type TailRow } from "@/app/_client/logs";
import { Button } from "@/app/_ui/button";
import { CARD_CLASS } from "@/app/_ui/card";
import { formatCount } from "@/app/_ui/format";
import { Page } from "@/app/_ui/page";
import { EmptyState, Skeleton } from "@/app/_ui/states";
import type { TailEntry } from "@/lib/logs/entry";
import { plural } from "@/lib/text/plural";
import { FilterBar } from "./filter-bar";
import { useFilters } from "./filters";
import { LineDrawer } from "./line-drawer";
import { LineList } from "./line-list";
import { NoLines } from "./no-lines";
import { RateChart } from "./rate-chart";

/** What the reader has done to the tail of one filter. */
interface View {
  query: string;
  /** The rows as they were at the pause. Lines go on arriving behind them. */
  frozen?: readonly TailRow[];
  clearedUpTo?: number;
}

export function Logs(): ReactNode {
  const filters = useFilters();
  const { query } = filters;
  const tail = useTail(query);
  const [view, setView] = useState<View>({ query });
  const [opened, setOpened] = useState<TailEntry>();
  if (view.query !== query) setView({ query });

  const { frozen, clearedUpTo } = view;
  const rows =
    frozen ??
    (clearedUpTo === undefined ? tail.rows : tail.rows?.filter(({ key }) => key > clearedUpTo));
  const newestKey = tail.rows?.at(-1)?.key ?? -1;
  const waiting = frozen ? newestKey - (frozen.at(-1)?.key ?? clearedUpTo ?? -1) : 0;
  const pause = (): void => setView((now) => (now.frozen ? now : { ...now, frozen: rows ?? [] }));
  const resume = (): void => setView({ query, clearedUpTo });

  return (
    <Page
      title="Logs"
      description="Syslog, live, as the pipeline receives it."
      actions={
        <>
          <Button
            variant="ghost"
            icon={Eraser}
            disabled={!rows?.length}
            onClick={() => setView({ query, clearedUpTo: newestKey })}
          >
            Clear
          </Button>
          <Button icon={frozen ? Play : Pause} className="w-24" onClick={frozen ? resume : pause}>
            {frozen ? "Resume" : "Pause"}
          </Button>
        </>
      }
    >
      <div className="flex h-[calc(100dvh-7.5rem)] min-h-[38rem] flex-col gap-4">
        <RateChart />
        <section aria-label="Live tail" className={`${CARD_CLASS} flex min-h-0 flex-1 flex-col`}>
          <FilterBar filters={filters} rows={tail.rows} />
          <div className="relative min-h-0 flex-1">
            {!rows ? (
              <Connecting error={tail.error} />
            ) : rows.length === 0 ? (
              <NoLines isFiltered={query !== ""} wasCleared={clearedUpTo !== undefined} />
            ) : (
              <LineList
                rows={rows}
                search={filters.values.text}
                isLive={!frozen}
                onPause={pause}
                onOpen={setOpened}
              />
            )}
            {waiting > 0 && (
              <Button
                variant="primary"
                size="small"
                icon={ArrowDown}
                className="absolute bottom-3 left-1/2 -translate-x-1/2 tabular-nums"
                onClick={resume}
              >
                {plural(waiting, "new line")}
              </Button>
            )}
          </div>
          <Footer tail={tail} shown={rows?.length ?? 0} isPaused={frozen !== undefined} />
        </section>
      </div>
      {opened && (
        <LineDrawer
          entry={opened}
          onClose={() => setOpened(undefined)}
          onFilter={(name, value) => {
            filters.set(name, value);
            setOpened(undefined);
          }}
        />
      )}
    </Page>
  );
}

function Connecting({ error }: { error: string | undefined }): ReactNode {
  if (error) {
    return (
      <EmptyState icon={CircleAlert} title="The tail could not be loaded">
        <p role="alert">{error}</p>
      </EmptyState>
    );
  }
  return (
    <div role="status" aria-label="Loading" className="flex flex-col gap-2 p-3">
      <Skeleton className="h-4 w-2/3" />
      <Skeleton className="h-4 w-5/6" />
      <Skeleton className="h-4 w-1/2" />
    </div>
  );
}

function Footer({
  tail,
  shown,
  isPaused,
}: {
  tail: Tail;
  shown: number;
  isPaused: boolean;
}): ReactNode {
  let [dotClass, state] = ["bg-accent", "Live"];
  if (tail.error) [dotClass, state] = ["bg-danger", `${tail.error} Trying again.`];
  else if (!tail.rows) [dotClass, state] = ["bg-neutral", "Connecting"];
  else if (isPaused) [dotClass, state] = ["bg-warning", "Paused"];

  const missed = (tail.rows ?? []).reduce(
    (sum, row) => sum + ("gap" in row ? row.gap.missed : 0),
    0,
  );
  return (
    <footer className="flex h-8 shrink-0 items-center gap-2 border-t px-3 text-xs text-muted">
      <span aria-hidden className={`size-1.5 shrink-0 rounded-full ${dotClass}`} />
      <span role="status" className="mr-auto truncate font-medium text-ink">
        {state}
      </span>
      {missed > 0 && (
        <span className="text-warning tabular-nums">{formatCount(missed)} missed</span>
      )}
      <span className="shrink-0 tabular-nums">
        {shown === MAX_TAIL_ROWS && "The last "}
        {plural(shown, "line")}
      </span>
    </footer>
  );
}
