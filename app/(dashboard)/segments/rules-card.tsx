import { ListTree } from "lucide-react";
import type { ReactNode } from "react";
import { BeforeAfter } from "@/app/_charts/reduction";
import { useRuleCounts, useRuleSet } from "@/app/_client/rules";
import { Card } from "@/app/_ui/card";
import { EmptyState, Loaded } from "@/app/_ui/states";
import { Table, type Column } from "@/app/_ui/table";
import type { Rule } from "@/lib/rules/rule";
import { LIST_HEIGHT, MetricLink, noteOf, PageLink } from "./card-parts";

export function RulesCard({ segmentId: segment }: { segmentId: string }): ReactNode {
  const query = useRuleSet(segment);
  const counts = new Map(useRuleCounts(segment).data?.map((count) => [count.metric, count]));
  const columns: Array<Column<Rule>> = [
    {
      title: "Metric",
      cell: ({ metric }) => (
        <MetricLink metric={metric} pathname="/rules" query={{ segment, rule: metric }} />
      ),
    },
    {
      title: "Received and stored",
      className: "w-40 text-right",
      sortBy: ({ metric }) => counts.get(metric)?.received ?? 0,
      cell({ metric }) {
        const count = counts.get(metric);
        return count ? <BeforeAfter before={count.received} after={count.stored} /> : "–";
      },
    },
  ];
  return (
    <Card
      title="Rules"
      note={noteOf(query.data?.rules)}
      actions={
        <PageLink pathname="/rules" segment={segment}>
          Edit rules
        </PageLink>
      }
    >
      <Loaded query={query}>
        {({ rules }) => (
          <Table
            label="Rules"
            columns={columns}
            rows={rules}
            keyOf={({ metric }) => metric}
            sortedBy="Received and stored"
            heightClass={LIST_HEIGHT}
            empty={
              <EmptyState icon={ListTree} title="No rules of its own">
                Apply a recommendation, or write a rule.
              </EmptyState>
            }
          />
        )}
      </Loaded>
    </Card>
  );
}
