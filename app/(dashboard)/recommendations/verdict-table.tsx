import { CircleCheck, SearchX } from "lucide-react";
import type { ReactNode } from "react";
import { BeforeAfter, Change, ReductionBar } from "@/app/_charts/reduction";
import { nameReaders } from "@/app/_client/recommendations";
import { useSegmentNames } from "@/app/_client/segments";
import { useUrlState } from "@/app/_client/url-state";
import { Badge, Chips } from "@/app/_ui/badge";
import { Button } from "@/app/_ui/button";
import { Checkbox } from "@/app/_ui/checkbox";
import { formatCount } from "@/app/_ui/format";
import { MetricName } from "@/app/_ui/metric-name";
import { EmptyState } from "@/app/_ui/states";
import { Table, type Column } from "@/app/_ui/table";
import type { Verdict } from "@/lib/recommendations/recommendation";
import { keyOf, type Selection } from "./selection";
import { ACTIONS, VIEWS, type ViewName } from "./views";

interface VerdictTableProps {
  view: ViewName;
  verdicts: Verdict[];
  isNarrowed: boolean;
  selection: Selection;
  onOpen(verdict: Verdict): void;
  onApply(verdict: Verdict): void;
}

export function VerdictTable(props: VerdictTableProps): ReactNode {
  const { view, verdicts, isNarrowed, selection, onOpen, onApply } = props;
  const segmentNames = useSegmentNames();
  const sortState = useUrlState("sort");

  if (verdicts.length === 0) {
    return isNarrowed ? (
      <EmptyState icon={SearchX} title="No metric here matches" />
    ) : (
      <EmptyState icon={CircleCheck} title={VIEWS[view].emptyTitle}>
        {VIEWS[view].emptyText}
      </EmptyState>
    );
  }

  const metric: Column<Verdict> = {
    title: "Metric",
    sortBy: (verdict) => verdict.metric,
    cell: (verdict) => (
      <button
        className="block max-w-full hover:text-accent hover:underline"
        onClick={() => onOpen(verdict)}
      >
        <MetricName name={verdict.metric} />
      </button>
    ),
  };
  const nameOf = ({ segmentId }: Verdict): string => segmentNames.get(segmentId) ?? "";
  const segment: Column<Verdict> = {
    title: "Segment",
    className: "hidden w-24 text-muted md:table-cell",
    sortBy: nameOf,
    cell: nameOf,
  };
  const apply: Column<Verdict> = {
    title: "Apply",
    isTitleHidden: true,
    className: "w-20 text-right text-clip!",
    cell: (verdict) => (
      <Button size="small" onClick={() => onApply(verdict)}>
        Apply
      </Button>
    ),
  };

  const selectedCount = verdicts.filter(selection.has).length;
  const select: Column<Verdict> = {
    title: "Select",
    className: "w-9 overflow-visible! text-clip!",
    heading: (
      <Checkbox
        label="Select all"
        isChecked={selectedCount === verdicts.length}
        isMixed={selectedCount > 0 && selectedCount < verdicts.length}
        onChange={selection.setAll}
      />
    ),
    cell: (verdict) => (
      <Checkbox
        label={`Select ${verdict.metric}`}
        isChecked={selection.has(verdict)}
        onChange={() => selection.toggle(verdict)}
      />
    ),
  };

  const subject = segmentNames.size > 1 ? [metric, segment] : [metric];
  const columns = {
    pending: [
      select,
      ...subject,
      ACTION,
      DROPS,
      USAGE,
      ...reductionColumns(({ storedNow }) => storedNow),
      apply,
    ],
    applied: [...subject, DROPS, USAGE, ...reductionColumns(({ received }) => received)],
    other: [...subject, REASON, SERIES],
  }[view];
  const sortedBy = view === "other" ? SERIES.title : "Saving";
  return (
    <Table
      label={VIEWS[view].label}
      columns={columns}
      rows={verdicts}
      keyOf={keyOf}
      sortedBy={sortedBy}
      sortState={sortState}
    />
  );
}

const ACTION: Column<Verdict> = {
  title: "Action",
  className: "hidden w-18 text-clip! sm:table-cell",
  sortBy: ({ action }) => action,
  cell: ({ action }) => <Badge tone={ACTIONS[action].tone}>{ACTIONS[action].label}</Badge>,
};

const DROPS: Column<Verdict> = {
  title: "Drops",
  className: "hidden w-52 xl:table-cell",
  cell: ({ droppedLabels }) => <Chips names={droppedLabels.map(({ name }) => name)} />,
};

const USAGE: Column<Verdict> = {
  title: "Used by",
  className: "hidden w-24 text-muted lg:table-cell",
  sortBy: ({ evidence }) => evidence.length,
  cell: (verdict) => nameReaders([verdict]),
};

const REASON: Column<Verdict> = {
  title: "Why",
  className: "w-1/2 text-muted",
  sortBy: ({ reason }) => reason,
  cell: ({ explanation }) => <span title={explanation}>{explanation}</span>,
};

const SERIES: Column<Verdict> = {
  title: "Series",
  className: "w-24 text-right",
  sortBy: ({ series }) => series.received,
  cell: ({ series }) => formatCount(series.received),
};

function reductionColumns(beforeOf: (series: Verdict["series"]) => number): Array<Column<Verdict>> {
  const countsOf = ({ series }: Verdict): { before: number; after: number } => {
    return { before: beforeOf(series), after: series.storedAfter };
  };
  return [
    {
      title: "Before and after",
      className: "w-32 text-right sm:w-40",
      sortBy: ({ series }) => beforeOf(series),
      cell: (verdict) => <BeforeAfter {...countsOf(verdict)} />,
    },
    {
      title: "Saving",
      className: "hidden w-28 pl-4! sm:table-cell",
      sortBy: ({ series }) => beforeOf(series) - series.storedAfter,
      cell: (verdict) => (
        <div className="grid grid-cols-[1fr_2.75rem] items-center gap-1 text-right text-xs">
          <ReductionBar {...countsOf(verdict)} />
          <Change {...countsOf(verdict)} />
        </div>
      ),
    },
  ];
}
