import { Lightbulb } from "lucide-react";
import type { ReactNode } from "react";
import { BeforeAfter } from "@/app/_charts/reduction";
import { isPending, savingOf, useRecommendations } from "@/app/_client/recommendations";
import { inSegment } from "@/app/_client/segments";
import { Badge } from "@/app/_ui/badge";
import { Button } from "@/app/_ui/button";
import { Card } from "@/app/_ui/card";
import { EmptyState, Loaded } from "@/app/_ui/states";
import { Table, type Column } from "@/app/_ui/table";
import type { Verdict } from "@/lib/recommendations/recommendation";
import { keyOf } from "../recommendations/selection";
import { useApply } from "../recommendations/use-apply";
import { ACTIONS } from "../recommendations/views";
import { LIST_HEIGHT, MetricLink, noteOf, PageLink } from "./card-parts";

export function RecommendationsCard({ segmentId: segment }: { segmentId: string }): ReactNode {
  const query = useRecommendations();
  const apply = useApply();
  const pending = inSegment(query.data?.verdicts ?? [], segment).filter(isPending);
  const columns: Array<Column<Verdict>> = [
    {
      title: "Metric",
      cell: (verdict) => (
        <span className="flex items-center gap-2">
          <MetricLink
            metric={verdict.metric}
            pathname="/recommendations"
            query={{ segment, open: keyOf(verdict) }}
          />
          {verdict.action !== "add" && (
            <Badge tone={ACTIONS[verdict.action].tone}>{ACTIONS[verdict.action].label}</Badge>
          )}
        </span>
      ),
    },
    {
      title: "Now and after",
      className: "hidden w-36 text-right sm:table-cell",
      sortBy: savingOf,
      cell: ({ series }) => <BeforeAfter before={series.storedNow} after={series.storedAfter} />,
    },
    {
      title: "Apply",
      isTitleHidden: true,
      className: "w-22 text-right",
      cell: (verdict) => (
        <Button
          size="small"
          aria-label={`Apply ${verdict.metric}`}
          onClick={() => apply([verdict])}
        >
          Apply
        </Button>
      ),
    },
  ];
  return (
    <Card
      title="Recommendations"
      note={noteOf(pending)}
      actions={
        <PageLink pathname="/recommendations" segment={segment}>
          Review all
        </PageLink>
      }
    >
      <Loaded query={query}>
        {() => (
          <Table
            label="Recommendations"
            columns={columns}
            rows={pending}
            keyOf={keyOf}
            sortedBy="Now and after"
            heightClass={LIST_HEIGHT}
            empty={
              <EmptyState icon={Lightbulb} title="Nothing to apply">
                Metricfold looks again whenever series, rules or usage change.
              </EmptyState>
            }
          />
        )}
      </Loaded>
    </Card>
  );
}
