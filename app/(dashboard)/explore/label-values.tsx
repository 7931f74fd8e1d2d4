import { useDeferredValue, useState, type ReactNode } from "react";
import { ShareBar } from "@/app/_charts/share-bar";
import { useLabelValues } from "@/app/_client/inventory";
import { formatCount } from "@/app/_ui/format";
import { Loaded } from "@/app/_ui/states";
import type { MetricSummary } from "@/lib/inventory/browse";

interface LabelValuesProps {
  metric: MetricSummary;
  label: string;
  segment: string;
}

/** One label's values, by the series that have them. */
export function LabelValues({ metric, label, segment }: LabelValuesProps): ReactNode {
  const [text, setText] = useState("");
  const search = useDeferredValue(text);
  const query = useLabelValues({ segment, metric: metric.name, label, search });

  return (
    <div className="flex h-80 min-w-0 flex-col">
      <input
        type="search"
        aria-label={`Find a value of ${label}`}
        placeholder={`Find a value of ${label}`}
        onChange={(event) => setText(event.target.value)}
        className="h-9 shrink-0 border-b px-3 -outline-offset-2 placeholder:text-muted"
      />
      <Loaded query={query}>
        {({ values, total }) => (
          <ul aria-label="Values" tabIndex={0} className="overflow-y-auto py-1 -outline-offset-2">
            {values.map(({ value, series }) => (
              <li
                key={value}
                className="grid h-7 grid-cols-[1fr_auto_5.5rem] items-center gap-3 px-3"
              >
                <code title={value} className={`truncate ${value ? "" : "text-muted"}`}>
                  {value || "(without the label)"}
                </code>
                <span className="tabular-nums">{formatCount(series)}</span>
                <ShareBar part={series} whole={metric.series} scale={metric.series} />
              </li>
            ))}
            {total !== values.length && (
              <li className="px-3 py-1.5 text-muted">
                and {formatCount(total - values.length)} more
              </li>
            )}
            {total === 0 && <li className="px-3 py-1.5 text-muted">No value has that in it.</li>}
          </ul>
        )}
      </Loaded>
    </div>
  );
}
