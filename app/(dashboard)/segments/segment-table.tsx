import Link from "next/link";
import type { ReactNode } from "react";
import { BeforeAfter, Change, ReductionBar } from "@/app/_charts/reduction";
import { useConfig } from "@/app/_client/config";
import { isPending, useRecommendations } from "@/app/_client/recommendations";
import { inSegment } from "@/app/_client/segments";
import { useStatus } from "@/app/_client/status";
import { useUrlState } from "@/app/_client/url-state";
import { Badge } from "@/app/_ui/badge";
import { CARD_CLASS } from "@/app/_ui/card";
import { formatCount } from "@/app/_ui/format";
import { Table, type Column } from "@/app/_ui/table";
import type { SeriesCount } from "@/lib/aggregation/reports";
import { totalOf } from "@/lib/history/totals";
import type { SegmentSummary } from "@/lib/segments/overview";

interface Row extends SegmentSummary, SeriesCount {
  pending: number;
  isAutoApplied: boolean;
}

export function SegmentTable({ segments }: { segments: SegmentSummary[] }): ReactNode {
  const counts = useStatus().data?.aggregation?.segments;
  const pending = useRecommendations().data?.verdicts.filter(isPending) ?? [];
  const config = useConfig().data;
  const sortState = useUrlState("sort");
  const rows = segments.map((segment): Row => ({
    ...segment,
    ...totalOf(inSegment(counts ?? [], segment.id)),
    pending: inSegment(pending, segment.id).length,
    isAutoApplied: (segment.definition ?? config)?.auto_apply?.enabled === true,
  }));
  const scale = Math.max(...rows.flatMap(({ received, stored }) => [received, stored]));

  const series: Array<Column<Row>> = [
    {
      title: "Share",
      isTitleHidden: true,
      className: "hidden w-44 pl-8 xl:table-cell",
      cell: ({ received, stored }) => (
        <ReductionBar before={received} after={stored} scale={scale} />
      ),
    },
    {
      title: "Received and stored",
      className: "w-40 text-right max-sm:pr-4",
      sortBy: ({ received }) => received,
      cell: ({ received, stored }) =>
        counts ? <BeforeAfter before={received} after={stored} /> : "–",
    },
    {
      title: "Saving",
      className: "hidden w-24 text-right sm:table-cell",
      sortBy: ({ received, stored }) => received - stored,
      cell: ({ received, stored }) => counts && <Change before={received} after={stored} />,
    },
  ];
  return (
    <div className={CARD_CLASS}>
      <Table
        label="Segments"
        columns={[...COLUMNS, ...series]}
        rows={rows}
        keyOf={({ id }) => id}
        sortState={sortState}
      />
    </div>
  );
}

const COLUMNS: Array<Column<Row>> = [
  {
    title: "Segment",
    sortBy: ({ name }) => name,
    cell: ({ id, name, definition, isAutoApplied }) => (
      <span className="flex items-center gap-2">
        <Link
          href={{ query: { segment: id } }}
          prefetch={false}
          className="truncate font-medium hover:text-accent hover:underline"
        >
          {name}
        </Link>
        <span className="hidden gap-1 sm:flex">
          {definition?.fallback_to_default && <Badge>falls back</Badge>}
          {isAutoApplied && <Badge tone="info">auto-apply</Badge>}
        </span>
      </span>
    ),
  },
  {
    title: "Selector",
    className: "hidden text-xs text-muted lg:table-cell",
    cell: ({ definition }) =>
      definition ? (
        <code title={definition.selector}>{definition.selector}</code>
      ) : (
        "All other series"
      ),
  },
  {
    title: "Rules",
    className: "hidden w-20 text-right sm:table-cell",
    sortBy: ({ ruleCount }) => ruleCount,
    cell: ({ ruleCount }) => formatCount(ruleCount),
  },
  {
    title: "To apply",
    className: "hidden w-24 text-right lg:table-cell",
    sortBy: ({ pending }) => pending,
    cell: ({ pending }) =>
      pending > 0 ? formatCount(pending) : <span className="text-muted">–</span>,
  },
];
