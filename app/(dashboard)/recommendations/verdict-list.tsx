import { useDeferredValue, useMemo, type ReactNode } from "react";
import { useUrlChoice, useUrlState } from "@/app/_client/url-state";
import { Button } from "@/app/_ui/button";
import { SearchField, Select, Switch } from "@/app/_ui/fields";
import { formatCount } from "@/app/_ui/format";
import type { Verdict } from "@/lib/recommendations/recommendation";
import { keyOf, useSelection } from "./selection";
import { useApply } from "./use-apply";
import { VerdictTable } from "./verdict-table";
import { filterOptionsOf, passesFilter, VIEW_NAMES, VIEWS } from "./views";

/** The verdicts, with the means to narrow them down and to apply them. */
export function VerdictList({ verdicts }: { verdicts: Verdict[] }): ReactNode {
  const [view, setView] = useUrlChoice("view", VIEW_NAMES);
  const [search, setSearch] = useUrlState("search");
  const [filter, setFilter] = useUrlState("filter");
  const [, setOpenKey] = useUrlState("open");
  const selection = useSelection();
  const apply = useApply();

  const text = useDeferredValue(search).trim().toLowerCase();
  const found = useMemo(
    () => verdicts.filter(({ metric }) => metric.toLowerCase().includes(text)),
    [verdicts, text],
  );
  const inView = useMemo(() => found.filter(VIEWS[view].includes), [found, view]);
  const shown = useMemo(
    () => inView.filter((each) => passesFilter(each, filter)),
    [inView, filter],
  );
  const selected = shown.filter(selection.has);
  const toApply = selected.length > 0 ? selected : shown;

  const viewOptions = VIEW_NAMES.map((value) => {
    return { value, label: VIEWS[value].label, count: found.filter(VIEWS[value].includes).length };
  });

  return (
    <>
      <header className="flex flex-wrap items-center gap-2 border-b px-4 py-2">
        <Switch
          label="Metrics to show"
          options={viewOptions}
          value={view}
          onChange={(chosen) => {
            setView(chosen);
            setFilter("");
          }}
        />
        <SearchField label="Find a metric" initialValue={search} onChange={setSearch} />
        <Select
          label="Filter"
          options={filterOptionsOf(inView, filter)}
          value={filter}
          onChange={setFilter}
        />
        {view === "pending" && (selected.length > 0 || shown.length > 1) && (
          <Button
            variant="primary"
            className="ml-auto"
            onClick={() => apply(toApply, () => selection.setAll(false))}
          >
            {selected.length > 0
              ? `Apply ${formatCount(selected.length)} selected`
              : `Apply all ${formatCount(shown.length)}`}
          </Button>
        )}
      </header>
      <VerdictTable
        view={view}
        verdicts={shown}
        selection={selection}
        isNarrowed={search !== "" || filter !== ""}
        onOpen={(verdict) => setOpenKey(keyOf(verdict))}
        onApply={(verdict) => apply([verdict])}
      />
    </>
  );
}
