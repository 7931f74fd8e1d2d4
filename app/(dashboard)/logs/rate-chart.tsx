import { memo, type ReactNode } from "react";
import { Bar, BarChart, CartesianGrid, Tooltip, XAxis, YAxis } from "recharts";
import { AXIS } from "@/app/_charts/time-axis";
import { useLogRate } from "@/app/_client/logs";
import { CARD_CLASS } from "@/app/_ui/card";
import { formatCompact, formatMoment, formatValue } from "@/app/_ui/format";
import { Skeleton } from "@/app/_ui/states";
import type { RatePoint } from "@/lib/logs/entry";
import { SEVERITIES } from "@/lib/syslog/message";
import { SECOND_MS } from "@/lib/time/duration";
import { levelOf, LEVELS } from "./levels";

/** The chart starts with a short span, and takes a longer one as there are lines to fill it. */
const SPANS_IN_SECONDS = [60, 120, 300];
const BARS = 60;
const RECENT_SECONDS = 5;

/** Lines a second, by the level's id. */
type RateBar = Record<string, number> & { atMs: number };

/** All that the pipeline receives, whatever the filters. */
export const RateChart = memo(function RateChart(): ReactNode {
  const { data, error } = useLogRate();
  const recent = data?.points.slice(-RECENT_SECONDS).flatMap(({ counts }) => counts);
  const rate = recent && recent.reduce((sum, count) => sum + count, 0) / RECENT_SECONDS;

  return (
    <section aria-label="Rate" className={`${CARD_CLASS} flex h-28 shrink-0`}>
      <div className="flex w-28 shrink-0 flex-col justify-center border-r px-4 sm:w-40">
        <h2 className="text-xs text-muted">All lines</h2>
        <p className="text-2xl font-semibold tracking-tight tabular-nums">
          {rate === undefined ? "–" : formatValue(rate, rate < 100 ? 2 : 4)}
        </p>
        <p className="text-xs text-muted">a second</p>
      </div>
      <div className="min-w-0 flex-1">
        {data ? (
          <Bars bars={barsOf(data.points)} />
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
        ticks={bars.map(({ atMs }) => atMs).filter((atMs) => atMs % (30 * SECOND_MS) === 0)}
        tickFormatter={formatMoment}
      />
      <YAxis
        {...AXIS}
        width={44}
        tickCount={3}
        allowDecimals={false}
        tickFormatter={formatCompact}
      />
      <Tooltip
        isAnimationActive={false}
        cursor={{ fill: "var(--raised)" }}
        position={{ y: 8 }}
        content={({ payload }) =>
          payload?.[0] && <BarDetails bar={payload[0].payload as RateBar} />
        }
      />
      {LEVELS.map(({ id, color }) => (
        <Bar key={id} dataKey={id} stackId="all" fill={color} isAnimationActive={false} />
      ))}
    </BarChart>
  );
}

function BarDetails({ bar }: { bar: RateBar }): ReactNode {
  return (
    <div className="grid grid-cols-2 gap-x-4 rounded-md border border-line-strong bg-surface px-2.5 py-1.5 text-xs/5 shadow-lg">
      <span className="font-medium tabular-nums">{formatMoment(bar.atMs)}</span>
      {LEVELS.map(({ id, name, color }) => (
        <span key={id} className="flex items-center gap-1.5">
          <span className="size-2 rounded-xs" style={{ background: color }} />
          <span className="mr-auto text-muted">{name}</span>
          <span className="tabular-nums">{formatValue(bar[id], 3)}</span>
        </span>
      ))}
    </div>
  );
}

/** A line without a severity counts as Info. */
function barsOf(points: readonly RatePoint[]): RateBar[] {
  const first = points.findIndex(({ counts }) => counts.some(Boolean));
  const filled = first < 0 ? 0 : points.length - first;
  const span = SPANS_IN_SECONDS.find((seconds) => seconds >= filled) ?? points.length;
  const barMs = (span * SECOND_MS) / BARS;

  const groups = new Map<number, RatePoint[]>();
  for (const point of points.slice(-span)) {
    const atMs = point.atMs - (point.atMs % barMs);
    groups.set(atMs, [...(groups.get(atMs) ?? []), point]);
  }
  return [...groups].map(([atMs, seconds]) => {
    const bar: RateBar = { ...Object.fromEntries(LEVELS.map(({ id }) => [id, 0])), atMs };
    for (const { counts } of seconds) {
      for (const [index, count] of counts.entries()) {
        bar[levelOf(SEVERITIES[index])?.id ?? "info"] += count / seconds.length;
      }
    }
    return bar;
  });
}
