"use client";

import { ArrowDown, Eraser, Pause, Play } from "lucide-react";
import { useState, type ReactNode } from "react";
import { useTail, type TailRow } from "@/app/_client/logs";
import { Button } from "@/app/_ui/button";
import { CARD_CLASS } from "@/app/_ui/card";
import { Page } from "@/app/_ui/page";
import { NotLoaded } from "@/app/_ui/states";
import type { TailEntry } from "@/lib/logs/entry";
import { plural } from "@/lib/text/plural";
import { FilterBar } from "./filter-bar";
import { useFilters } from "./filters";
import { LineDrawer } from "./line-drawer";
import { LineList } from "./line-list";
import { NoLines } from "./no-lines";
import { RateChart } from "./rate-chart";
import { TailFooter } from "./tail-footer";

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
        <RateChart filter={query} />
        <section aria-label="Live tail" className={`${CARD_CLASS} flex min-h-0 flex-1 flex-col`}>
          <FilterBar filters={filters} rows={tail.rows} />
          <div className="relative min-h-0 flex-1">
            {!rows ? (
              <NotLoaded error={tail.error} />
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
          <TailFooter tail={tail} shown={rows?.length ?? 0} isPaused={frozen !== undefined} />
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
