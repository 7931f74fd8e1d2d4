import { SearchX } from "lucide-react";
import { useMemo, type ReactNode } from "react";
import { ShareBar } from "@/app/_charts/share-bar";
import { nameReaders, useRecommendations } from "@/app/_client/recommendations";
import { inSegment } from "@/app/_client/segments";
import { useUrlState } from "@/app/_client/url-state";
import { Card } from "@/app/_ui/card";
import { SearchField } from "@/app/_ui/fields";
import { formatCount } from "@/app/_ui/format";
import { MetricName } from "@/app/_ui/metric-name";
import { EmptyState } from "@/app/_ui/states";
import { Table, type Column } from "@/app/_ui/table";
import type { MetricSummary } from "@/lib/inventory/browse";
import type { Verdict } from "@/lib/recommendations/recommendation";
import { plural } from "@/lib/text/plural";

interface MetricListProps {
  metrics: MetricSummary[];
  chosen: MetricSummary;
  segmentId: string;
}

export function MetricList({ metrics, chosen, segmentId }: MetricListProps): ReactNode {
  const [search, setSearch] = useUrlState("search");
  const [, setMetric] = useUrlState("metric");
  const sortState = useUrlState("sort");
  const readersOf = useReaders(segmentId);
  const total = metrics.reduce((sum, { series }) => sum + series, 0);
  const found = useMemo(
    () => metrics.filter(({ name }) => name.toLowerCase().includes(search.trim().toLowerCase())),
    [metrics, search],
  );

  const columns: Array<Column<MetricSummary>> = [
    {
      title: "Metric",
      sortBy: ({ name }) => name,
      cell: ({ name }) => (
        <button
          aria-current={name === chosen.name}
          className="block max-w-full hover:underline aria-[current=true]:text-accent"
          onClick={() => setMetric(name)}
        >
          <MetricName name={name} />
        </button>
      ),
    },
    {
      title: "Used by",
      className: "hidden w-24 text-muted sm:table-cell",
      sortBy: readersOf,
      cell: readersOf,
    },
    {
      title: "Series",
      className: "w-20 text-right",
      sortBy: ({ series }) => series,
      cell: ({ series }) => formatCount(series),
    },
    {
      title: "Share",
      className: "hidden w-28 sm:table-cell",
      cell: ({ series }) => <ShareBar part={series} whole={total} scale={metrics[0].series} />,
    },
  ];
  return (
    <Card
      title="Metrics"
      note={`${plural(total, "series", "series")} received`}
      actions={<SearchField label="Find a metric" initialValue={search} onChange={setSearch} />}
    >
      <Table
        label="Metrics by series"
        columns={columns}
        rows={found}
        keyOf={({ name }) => name}
        sortedBy="Series"
        sortState={sortState}
        heightClass="max-h-80 xl:max-h-[calc(100dvh-7rem)]"
        empty={<EmptyState icon={SearchX} title="No metric here has that in its name" />}
      />
    </Card>
  );
}

function useReaders(segmentId: string): (metric: MetricSummary) => string {
  const { data } = useRecommendations();
  return useMemo(() => {
    const byMetric = new Map<string, Verdict[]>();
    for (const verdict of inSegment(data?.verdicts ?? [], segmentId)) {
      byMetric.set(verdict.metric, [...(byMetric.get(verdict.metric) ?? []), verdict]);
    }
    return ({ name }) => {
      const verdicts = data?.run?.usageCount ? byMetric.get(name) : undefined;
      return verdicts ? nameReaders(verdicts) : "not known";
    };
  }, [data, segmentId]);
}
