import type { ReactNode } from "react";
import { Line, LineChart, Tooltip, YAxis } from "recharts";
import { formatMoment, formatValue } from "@/app/_ui/format";
import type { Line as Series } from "@/lib/query/lines";
import { AXIS } from "./time-axis";
import { TimeGrid } from "./time-grid";

const COLOR_COUNT = 6;
const SHOWN_IN_TOOLTIP = 10;

export interface ChartLine extends Series {
  color: string;
  /** A wide, pale line, for another to be seen on top of. */
  isBackdrop?: boolean;
}

/** The value of each line at one time. */
interface Row {
  atMs: number;
  values: Array<number | null>;
}

export function colorOf(position: number): string {
  return `var(--series-${(position % COLOR_COUNT) + 1})`;
}

interface LinesChartProps {
  title: string;
  lines: ChartLine[];
  stepMs: number;
}

/** Lines over time, each broken wherever it has no point. */
export function LinesChart({ title, lines, stepMs }: LinesChartProps): ReactNode {
  const rows = rowsOf(lines, stepMs);
  if (rows.length === 0) return null;

  return (
    <LineChart
      responsive
      title={title}
      data={rows}
      margin={{ top: 16, right: 32, bottom: 4, left: 4 }}
      className="size-full"
    >
      <TimeGrid rows={rows} />
      <YAxis {...AXIS} width={52} tickFormatter={(value) => formatValue(value, 3)} />
      <Tooltip
        isAnimationActive={false}
        cursor={{ stroke: "var(--line-strong)" }}
        wrapperStyle={{ zIndex: 20 }}
        content={({ label }) => (
          <Reading lines={lines} row={rows.find(({ atMs }) => atMs === label)} />
        )}
      />
      {lines.map(({ name, color, isBackdrop, points }, position) => (
        <Line
          key={name}
          dataKey={({ values }: Row) => values[position]}
          name={name}
          stroke={color}
          strokeWidth={isBackdrop ? 6 : 1.5}
          strokeOpacity={isBackdrop ? 0.25 : 1}
          strokeLinecap="round"
          dot={points.length === 1 && { fill: color, r: 2 }}
          activeDot={false}
          isAnimationActive={false}
        />
      ))}
    </LineChart>
  );
}

function rowsOf(lines: ChartLine[], stepMs: number): Row[] {
  const valuesByTime = lines.map(({ points }) => new Map(points));
  const times = valuesByTime.flatMap((values) => [...values.keys()]);
  const rows: Row[] = [];
  const toMs = Math.max(...times);
  for (let atMs = Math.min(...times); atMs <= toMs; atMs += stepMs) {
    rows.push({ atMs, values: valuesByTime.map((values) => values.get(atMs) ?? null) });
  }
  return rows;
}

function Reading({ lines, row }: { lines: ChartLine[]; row: Row | undefined }): ReactNode {
  if (!row) return null;
  const readings = lines
    .flatMap(({ name, color }, position) => {
      const value = row.values[position];
      return value === null ? [] : [{ name, color, value }];
    })
    .sort((one, other) => other.value - one.value);
  return (
    <div className="max-w-md min-w-40 rounded-lg border border-line-strong bg-surface px-3 py-2 text-xs/5 shadow-lg">
      <div className="text-muted">{formatMoment(row.atMs)}</div>
      {readings.slice(0, SHOWN_IN_TOOLTIP).map(({ name, color, value }) => (
        <div key={name} className="flex items-center gap-2">
          <span className="size-2 shrink-0 rounded-full" style={{ background: color }} />
          <code className="truncate text-[11px]">{name}</code>
          <span className="ml-auto pl-4 font-medium tabular-nums">{formatValue(value, 6)}</span>
        </div>
      ))}
    </div>
  );
}
