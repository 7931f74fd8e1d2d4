import { Lightbulb, ListTree } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { BeforeAfter } from "@/app/_charts/reduction";
import { isPending, savingOf, useRecommendations } from "@/app/_client/recommendations";
import { useRuleCounts, useRuleSet } from "@/app/_client/rules";
import { inSegment } from "@/app/_client/segments";
import { Badge } from "@/app/_ui/badge";
import { Button, buttonClass } from "@/app/_ui/button";
import { Card } from "@/app/_ui/card";
import { formatCount } from "@/app/_ui/format";
import { MetricName } from "@/app/_ui/metric-name";
import { EmptyState, Loaded } from "@/app/_ui/states";
import { Table, type Column } from "@/app/_ui/table";
import type { Verdict } from "@/lib/recommendations/recommendation";
import type { Rule } from "@/lib/rules/rule";
import { keyOf } from "../recommendations/selection";
import { useApply } from "../recommendations/use-apply";
import { ACTIONS } from "../recommendations/views";

/** The heading and five and a half rows, so that it shows that there are more. */
export const LIST_HEIGHT = "max-h-[17.75rem]";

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
        {({ rules }) =>
          rules.length === 0 ? (
            <EmptyState icon={ListTree} title="No rules of its own">
              Apply a recommendation, or write a rule.
            </EmptyState>
          ) : (
            <Table
              label="Rules"
              columns={columns}
              rows={rules}
              keyOf={({ metric }) => metric}
              sortedBy="Received and stored"
              heightClass={LIST_HEIGHT}
            />
          )
        }
      </Loaded>
    </Card>
  );
}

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
        {() =>
          pending.length === 0 ? (
            <EmptyState icon={Lightbulb} title="Nothing to apply">
              Metricfold looks again whenever series, rules or usage change.
            </EmptyState>
          ) : (
            <Table
              label="Recommendations"
              columns={columns}
              rows={pending}
              keyOf={keyOf}
              sortedBy="Now and after"
              heightClass={LIST_HEIGHT}
            />
          )
        }
      </Loaded>
    </Card>
  );
}

export function noteOf(items: readonly unknown[] | undefined): string | undefined {
  return items?.length ? formatCount(items.length) : undefined;
}

function MetricLink({
  metric,
  ...href
}: {
  metric: string;
  pathname: string;
  query: Record<string, string>;
}): ReactNode {
  return (
    <Link
      href={href}
      prefetch={false}
      className="block w-fit max-w-full min-w-0 hover:text-accent hover:underline"
    >
      <MetricName name={metric} />
    </Link>
  );
}

function PageLink({
  pathname,
  segment,
  children,
}: Record<"pathname" | "segment" | "children", string>): ReactNode {
  return (
    <Link href={{ pathname, query: { segment } }} className={buttonClass({ size: "small" })}>
      {children}
    </Link>
  );
}
