import { ChartSpline } from "lucide-react";
import type { ReactNode } from "react";
import { useRecommendations } from "@/app/_client/recommendations";
import { inSegment } from "@/app/_client/segments";
import { useUrlState } from "@/app/_client/url-state";
import { Badge } from "@/app/_ui/badge";
import { Button } from "@/app/_ui/button";
import { CARD_CLASS } from "@/app/_ui/card";
import { formatCount } from "@/app/_ui/format";
import { Section } from "@/app/_ui/section";
import type { MetricSummary } from "@/lib/inventory/browse";
import type { Expr } from "@/lib/promql/ast";
import { METRIC_NAME_LABEL } from "@/lib/promql/matchers";
import { printQuery } from "@/lib/promql/print";
import type { Evidence } from "@/lib/recommendations/recommendation";
import { plural } from "@/lib/text/plural";
import { MINUTE_MS } from "@/lib/time/duration";
import { UsageItem, UsageList } from "../_shell/usage-list";
import { LabelValues } from "./label-values";

interface MetricDetailProps {
  metric: MetricSummary;
  segmentId: string;
}

export function MetricDetail({ metric, segmentId }: MetricDetailProps): ReactNode {
  const { name, type, help, series, labels } = metric;
  const [labelName, setLabel] = useUrlState("label");
  const [, setQuery] = useUrlState("query");
  const label = labels.find((each) => each.name === labelName) ?? labels.at(0);
  const evidence = useEvidence(name, segmentId);

  function chart(): void {
    setQuery(exampleQueryOf(metric));
    scrollTo({ top: 0 });
  }

  return (
    <section aria-label="The chosen metric" className={CARD_CLASS}>
      <header className="flex min-h-12 flex-wrap items-center gap-x-3 gap-y-1 border-b px-4 py-2">
        <h2 className="font-mono text-xs font-semibold wrap-anywhere">{name}</h2>
        <Badge>{type === "unknown" ? "type not known" : type}</Badge>
        <Button icon={ChartSpline} className="ml-auto" onClick={chart}>
          Chart
        </Button>
      </header>
      <div className="flex flex-col gap-5 p-4">
        <p className="wrap-anywhere text-muted">
          {plural(series, "series", "series")} with {plural(labels.length, "label")}. {help}
        </p>
        {label && (
          <div className="grid overflow-clip rounded-lg border text-xs sm:grid-cols-[13rem_1fr]">
            <ul
              aria-label="Labels"
              className="max-h-80 overflow-y-auto border-b p-1 sm:border-r sm:border-b-0"
            >
              {labels.map((each) => (
                <li key={each.name}>
                  <button
                    aria-current={each === label}
                    className="flex h-8 w-full items-center gap-2 rounded-md px-2 -outline-offset-2 hover:bg-canvas aria-[current=true]:bg-raised"
                    onClick={() => setLabel(each.name)}
                  >
                    <code className="mr-auto truncate">{each.name}</code>
                    {evidence?.some(({ labels }) => labels.includes(each.name)) && (
                      <Badge tone="accent">used</Badge>
                    )}
                    <span className="min-w-6 text-right tabular-nums">
                      {formatCount(each.cardinality)}
                    </span>
                  </button>
                </li>
              ))}
            </ul>
            <LabelValues key={label.name} metric={metric} label={label.name} segment={segmentId} />
          </div>
        )}
        <Section title="Used by">
          {evidence?.length ? (
            <UsageList label="Used by" className="max-h-72">
              {evidence.map((usage, index) => (
                <UsageItem key={index} usage={usage} />
              ))}
            </UsageList>
          ) : (
            <p className="text-muted">
              {evidence ? "No known dashboard, alert or query." : "It has not been analysed yet."}
            </p>
          )}
        </Section>
      </div>
    </section>
  );
}

/** Each usage once, however many segments it reads. Undefined if the metric has no verdict. */
function useEvidence(metric: string, segmentId: string): Evidence[] | undefined {
  const all = useRecommendations().data?.verdicts ?? [];
  const verdicts = inSegment(all, segmentId).filter((verdict) => verdict.metric === metric);
  if (verdicts.length === 0) return undefined;
  const evidence = verdicts.flatMap((verdict) => verdict.evidence);
  const keyOf = ({ source, place, query }: Evidence): string => `${source} ${place} ${query}`;
  return [...new Map(evidence.map((usage) => [keyOf(usage), usage])).values()];
}

function exampleQueryOf({ name, type }: MetricSummary): string {
  const matchers = [{ name: METRIC_NAME_LABEL, op: "=" as const, value: name }];
  const isCounter =
    type === "counter" || (type !== "gauge" && /_(total|bucket|sum|count)$/.test(name));
  const expr: Expr = isCounter
    ? { kind: "call", name: "rate", args: [{ kind: "selector", matchers, range: 2 * MINUTE_MS }] }
    : { kind: "selector", matchers };
  return printQuery({ kind: "aggregate", op: "sum", grouping: { mode: "by", labels: [] }, expr });
}
