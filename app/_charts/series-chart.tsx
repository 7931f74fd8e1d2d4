import type { ReactNode } from "react";
import { Area, AreaChart, ReferenceLine, Tooltip, YAxis } from "recharts";
import { formatCompact, formatCount, formatMoment } from "@/app/_ui/format";
import type { Timeline } from "@/lib/history/timeline";
import { AXIS, withGaps } from "./time-axis";
import { TimeGrid } from "./time-grid";

export const LINES = [
  { key: "received", name: "Received", color: "var(--neutral)" },
  { key: "stored", name: "Stored", color: "var(--accent)" },
] as const;

/** Series received against series stored, with a mark at each change of rules. */
export function SeriesChart({ timeline }: { timeline: Timeline }): ReactNode {
  const { points, stepMs, changes } = timeline;

  return (
    <AreaChart
      responsive
      title="Series received and stored over time"
      data={withGaps(points, stepMs)}
      margin={{ top: 16, right: 32, bottom: 4, left: 4 }}
      className="size-full"
    >
      <defs>
        <linearGradient id="stored-fill" x1="0" y1="0" x2="0" y2="1">
          <stop offset="0" stopColor="var(--accent)" stopOpacity={0.26} />
          <stop offset="1" stopColor="var(--accent)" stopOpacity={0.04} />
        </linearGradient>
      </defs>
      <TimeGrid rows={points} />
      <YAxis {...AXIS} width={48} allowDecimals={false} tickFormatter={formatCompact} />
      <Tooltip
        isAnimationActive={false}
        cursor={{ stroke: "var(--line-strong)" }}
        content={({ label }) => <Reading timeline={timeline} atMs={Number(label)} />}
      />
      {LINES.map(({ key, name, color }) => (
        <Area
          key={key}
          type="stepAfter"
          dataKey={key}
          name={name}
          stroke={color}
          strokeWidth={key === "stored" ? 2 : 1.5}
          fill={key === "stored" ? "url(#stored-fill)" : "none"}
          fillOpacity={1}
          dot={points.length === 1}
          activeDot={{ r: 3.5, stroke: "var(--surface)", fill: color }}
          isAnimationActive={false}
        />
      ))}
      {changes.map(({ version, atMs }) => (
        <ReferenceLine key={version} x={atMs} stroke="var(--info)" strokeDasharray="3 3" />
      ))}
    </AreaChart>
  );
}

function Reading({ timeline, atMs }: { timeline: Timeline; atMs: number }): ReactNode {
  const point = timeline.points.find((candidate) => candidate.atMs === atMs);
  if (!point) return null;
  const changes = timeline.changes.filter(
    (change) => Math.abs(change.atMs - atMs) <= timeline.stepMs,
  );
  return (
    <div className="max-w-72 min-w-40 rounded-lg border border-line-strong bg-surface px-3 py-2 text-xs/5 shadow-lg">
      <div className="text-muted">{formatMoment(atMs)}</div>
      {LINES.map(({ key, name, color }) => (
        <div key={key} className="flex items-center gap-2">
          <span className="size-2 rounded-full" style={{ background: color }} />
          {name}
          <span className="ml-auto pl-4 font-medium tabular-nums">{formatCount(point[key])}</span>
        </div>
      ))}
      {changes.slice(-3).map(({ version, summary, author }) => (
        <div key={version} className="mt-1 border-t pt-1 wrap-anywhere text-info">
          {summary} ({author})
        </div>
      ))}
    </div>
  );
}
