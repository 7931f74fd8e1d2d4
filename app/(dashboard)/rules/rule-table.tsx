import { ListTree, SearchX } from "lucide-react";
import type { ReactNode } from "react";
import { BeforeAfter, Change } from "@/app/_charts/reduction";
import { useRuleCounts } from "@/app/_client/rules";
import { useUrlState } from "@/app/_client/url-state";
import { Badge, Chips } from "@/app/_ui/badge";
import { Card } from "@/app/_ui/card";
import { SearchField } from "@/app/_ui/fields";
import { MetricName } from "@/app/_ui/metric-name";
import { EmptyState } from "@/app/_ui/states";
import { Table, type Column } from "@/app/_ui/table";
import type { RuleCount } from "@/lib/aggregation/reports";
import { intervalMsOf, isPatternRule, type Rule } from "@/lib/rules/rule";
import { plural } from "@/lib/text/plural";
import { formatDuration } from "@/lib/time/duration";
import { isOnTrial } from "@/lib/trials/trial";

interface Row {
  rule: Rule;
  /** Undefined if no series has met the rule. */
  count: RuleCount | undefined;
}

interface RuleTableProps {
  segmentId: string;
  rules: Rule[];
  onOpen(metric: string): void;
}

export function RuleTable({ segmentId, rules, onOpen }: RuleTableProps): ReactNode {
  const [search, setSearch] = useUrlState("search");
  const sortState = useUrlState("sort");
  const counts = new Map(useRuleCounts(segmentId).data?.map((count) => [count.metric, count]));
  const rows = rules
    .filter(({ metric }) => metric.toLowerCase().includes(search.trim().toLowerCase()))
    .map((rule) => ({ rule, count: counts.get(rule.metric) }));

  const metric: Column<Row> = {
    title: "Metric",
    sortBy: ({ rule }) => rule.metric,
    cell: ({ rule }) => (
      <span className="flex items-center gap-2">
        <button
          className="min-w-0 hover:text-accent hover:underline"
          onClick={() => onOpen(rule.metric)}
        >
          <MetricName name={rule.metric} />
        </button>
        {isPatternRule(rule) && <Badge>{rule.match_type}</Badge>}
        {rule.ingest && <Badge tone="info">{isOnTrial(rule) ? "on trial" : "also raw"}</Badge>}
      </span>
    ),
  };
  return (
    <Card
      title="In force"
      note={plural(rules.length, "rule")}
      actions={
        rules.length > 0 && (
          <SearchField label="Find a rule" initialValue={search} onChange={setSearch} />
        )
      }
    >
      {rules.length === 0 && (
        <EmptyState icon={ListTree} title="This segment has no rules">
          Apply a recommendation, or write a rule.
        </EmptyState>
      )}
      {rules.length > 0 && rows.length === 0 && (
        <EmptyState icon={SearchX} title="No rule has that in its name" />
      )}
      {rows.length > 0 && (
        <Table
          label="Rules in force"
          columns={[metric, ...COLUMNS]}
          rows={rows}
          keyOf={({ rule }) => rule.metric}
          sortState={sortState}
        />
      )}
    </Card>
  );
}

const COLUMNS: Array<Column<Row>> = [
  {
    title: "Labels",
    className: "hidden w-64 lg:table-cell",
    cell: ({ rule: { drop, keep_labels, drop_labels } }) =>
      drop ? (
        <Badge tone="warning">whole metric dropped</Badge>
      ) : (
        <span className="flex items-center gap-2 text-xs text-muted">
          {keep_labels?.length ? "keeps" : "drops"}
          <Chips names={keep_labels?.length ? keep_labels : (drop_labels ?? [])} />
        </span>
      ),
  },
  {
    title: "Aggregations",
    className: "hidden w-40 xl:table-cell",
    cell: ({ rule }) => <Chips names={rule.aggregations ?? []} />,
  },
  {
    title: "Interval",
    className: "hidden w-20 text-muted md:table-cell",
    cell: ({ rule }) => !rule.drop && formatDuration(intervalMsOf(rule)),
  },
  {
    title: "Received and stored",
    className: "w-40 text-right",
    sortBy: ({ count }) => count?.received ?? 0,
    cell: ({ count }) =>
      count ? <BeforeAfter before={count.received} after={count.stored} /> : "–",
  },
  {
    title: "Saving",
    className: "hidden w-24 text-right sm:table-cell",
    sortBy: ({ count }) => (count ? count.received - count.stored : 0),
    cell: ({ count }) => count && <Change before={count.received} after={count.stored} />,
  },
];
