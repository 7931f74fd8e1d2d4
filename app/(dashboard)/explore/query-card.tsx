import { ChartSpline, Play } from "lucide-react";
import { useState, type ReactNode } from "react";
import { colorOf, LinesChart } from "@/app/_charts/line-chart";
import { useExploredQuery, type ExploredQuery } from "@/app/_client/queries";
import { useUrlChoice, useUrlState } from "@/app/_client/url-state";
import { Button } from "@/app/_ui/button";
import { Card } from "@/app/_ui/card";
import { FIELD_CLASS, Switch } from "@/app/_ui/fields";
import { Snippet } from "@/app/_ui/snippet";
import { EmptyState, Notice, Skeleton } from "@/app/_ui/states";
import { plural } from "@/lib/text/plural";
import { parseDurationMs } from "@/lib/time/duration";

const RANGES = ["15m", "1h", "6h", "24h", "7d"];
const MAX_LINES = 20;

export function QueryCard(): ReactNode {
  const [query, setQuery] = useUrlState("query");
  const [range, setRange] = useUrlChoice("range", RANGES);
  const { data, error, isFetching, refetch } = useExploredQuery(query, parseDurationMs(range) ?? 0);
  const options = RANGES.map((value) => ({ value, label: value }));

  return (
    <Card
      title="Query"
      note="Over all segments. It does not count as usage."
      actions={<Switch label="Time range" options={options} value={range} onChange={setRange} />}
    >
      <div className="flex flex-col gap-3 p-4">
        <QueryForm
          query={query}
          isBusy={isFetching}
          onRun={(text) => (text && text === query ? void refetch() : setQuery(text))}
        />
        {error && <Notice tone="danger">{error.message}</Notice>}
        {data && !error && <Answer answer={data} />}
        {!data && isFetching && <Skeleton className="h-56" />}
      </div>
    </Card>
  );
}

interface QueryFormProps {
  query: string;
  isBusy: boolean;
  onRun(text: string): void;
}

function QueryForm({ query, isBusy, onRun }: QueryFormProps): ReactNode {
  const [edit, setEdit] = useState({ of: query, text: query });
  const text = edit.of === query ? edit.text : query;
  return (
    <div className="flex items-start gap-2">
      <textarea
        aria-label="PromQL"
        placeholder="PromQL. Enter runs it; Shift+Enter adds a line."
        rows={1}
        spellCheck={false}
        value={text}
        onChange={(event) => setEdit({ of: query, text: event.target.value })}
        onKeyDown={(event) => {
          if (event.key !== "Enter" || event.shiftKey || event.nativeEvent.isComposing) return;
          event.preventDefault();
          onRun(text.trim());
        }}
        className={`${FIELD_CLASS} field-sizing-content h-auto! min-h-8 min-w-0 flex-1 resize-none py-[5px] font-mono text-xs/5`}
      />
      <Button variant="primary" icon={Play} isBusy={isBusy} onClick={() => onRun(text.trim())}>
        Run
      </Button>
    </div>
  );
}

function Answer({ answer }: { answer: ExploredQuery }): ReactNode {
  const { mapping, warnings, infos, stepMs } = answer;
  if (mapping.refusal) return <Notice tone="danger">{mapping.refusal.message}</Notice>;
  const lines = answer.lines
    .slice(0, MAX_LINES)
    .map((line, position) => ({ ...line, color: colorOf(position) }));

  return (
    <>
      {warnings.length > 0 && <Notice tone="warning">{warnings.join("\n")}</Notice>}
      <div className="-mx-4 h-56">
        {lines.length > 0 ? (
          <LinesChart title="The query's answer over time" lines={lines} stepMs={stepMs} />
        ) : (
          <EmptyState icon={ChartSpline} title="No data in this range" />
        )}
      </div>
      <ul aria-label="Series" className="flex flex-wrap gap-x-4 gap-y-1 text-[11px] text-muted">
        {lines.map(({ name, color }) => (
          <li key={name} className="flex min-w-0 items-center gap-1.5">
            <span className="h-0.5 w-3 shrink-0 rounded-full" style={{ background: color }} />
            <code title={name} className="max-w-md truncate">
              {name}
            </code>
          </li>
        ))}
        {answer.lines.length > lines.length && (
          <li>and {plural(answer.lines.length - lines.length, "series", "series")} not drawn</li>
        )}
      </ul>
      <section aria-label="Mapped query" className="flex flex-col gap-1.5 text-xs text-muted">
        <p>
          {mapping.query
            ? "It reads aggregated series, so the store was asked this:"
            : "It meets no aggregated series, so the store was asked it as written."}
        </p>
        {mapping.query && <Snippet text={mapping.query} />}
        {infos.map((info) => (
          <p key={info}>{info}</p>
        ))}
      </section>
    </>
  );
}
