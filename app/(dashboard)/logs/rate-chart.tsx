import { memo, type ReactNode } from "react";
import { Bar, BarChart, CartesianGrid, ReferenceArea, Tooltip, XAxis, YAxis } from "recharts";
import { AXIS } from "@/app/_charts/time-axis";
import { useLogRate } from "@/app/_client/logs";
import { CARD_CLASS } from "@/app/_ui/card";
import { formatCompact, formatMoment, formatValue } from "@/app/_ui/format";
import { Skeleton } from "@/app/_ui/states";
import { SECOND_MS } from "@/lib/time/duration";
import { LEVELS } from "./levels";
import { barsOf, gapsIn, recentRateOf, type RateBar } from "./rate-bars";

const TICK_MS = 30 * SECOND_MS;
/** A narrower gap has no room for its label. */
const MIN_LABELLED_SHARE = 1 / 3;

/** The lines that pass a filter, which is given as a query string. */
export const RateChart = memo(function RateChart({ filter }: { filter: string }): ReactNode {
  const { data, error } = useLogRate(filter);
  const rate = data && recentRateOf(data);

  return (
    <section aria-label="Rate" className={`${CARD_CLASS} flex h-28 shrink-0`}>
      <div className="flex w-28 shrink-0 flex-col justify-center border-r px-4 sm:w-40">
        <h2 className="text-xs text-muted">{filter ? "Matching lines" : "All lines"}</h2>
        <p className="text-2xl font-semibold tracking-tight tabular-nums">
          {rate === undefined ? "–" : formatValue(rate, rate < 100 ? 2 : 4)}
        </p>
        <p className="text-xs text-muted">a second</p>
      </div>
      <div className="min-w-0 flex-1">
        {data ? (
          <Bars bars={barsOf(data)} />
        ) : error ? (
          <p className="flex h-full items-center px-4 text-muted">{error.message}</p>
        ) : (
          <Skeleton className="size-full rounded-none" />
        )}
      </div>
    </section>
  );
});

function Bars({ bars }: { bars: RateBar[] }): ReactNode {
  const spanMs = bars[bars.length - 1].atMs - bars[0].atMs;
  return (
    <BarChart
      responsive
      title="Lines a second, by severity"
      data={bars}
      barCategoryGap={1}
      margin={{ top: 14, right: 16, bottom: 0, left: 0 }}
      className="size-full"
    >
      <CartesianGrid vertical={false} stroke="var(--line)" />
      <XAxis
        {...AXIS}
        dataKey="atMs"
        minTickGap={24}
        height={24}
        ticks={bars.map(({ atMs }) => atMs).filter((atMs) => atMs % TICK_MS === 0)}
        tickFormatter={formatMoment}
      />
      <YAxis
        {...AXIS}
        width={44}
        tickCount={3}
        domain={bars.some(({ rates }) => rates) ? [0, "auto"] : [0, 1]}
        allowDecimals={false}
        tickFormatter={formatCompact}
      />
      {gapsIn(bars).map(({ firstMs, lastMs }, index) => (
        <ReferenceArea
          key={index}
          x1={firstMs}
          x2={lastMs}
          fill="var(--raised)"
          fillOpacity={1}
          label={
            lastMs - firstMs >= spanMs * MIN_LABELLED_SHARE
              ? { value: "Not counted", fill: "var(--muted)", fontSize: 11 }
              : undefined
          }
        />
      ))}
      <Tooltip
        filterNull={false}
        isAnimationActive={false}
        cursor={{ fill: "var(--raised)" }}
        position={{ y: 8 }}
        content={({ payload }) =>
          payload?.[0] && <BarDetails bar={payload[0].payload as RateBar} />
        }
      />
      {LEVELS.map(({ id, color }) => (
        <Bar
          key={id}
          dataKey={`rates.${id}`}
          stackId="all"
          fill={color}
          isAnimationActive={false}
        />
      ))}
    </BarChart>
  );
}

function BarDetails({ bar: { atMs, rates } }: { bar: RateBar }): ReactNode {
  return (
    <div className="grid grid-cols-2 gap-x-4 rounded-md border border-line-strong bg-surface px-2.5 py-1.5 text-xs/5 shadow-lg">
      <span className="font-medium tabular-nums">{formatMoment(atMs)}</span>
      {rates ? (
        LEVELS.map(({ id, name, color }) => (
          <span key={id} className="flex items-center gap-1.5">
            <span className="size-2 rounded-xs" style={{ background: color }} />
            <span className="mr-auto text-muted">{name}</span>
            <span className="tabular-nums">{formatValue(rates[id], 3)}</span>
          </span>
        ))
      ) : (
        <span className="col-span-2 max-w-52 text-muted">
          These lines had left the tail before the filter could look at them.
        </span>
      )}
    </div>
  );
}
