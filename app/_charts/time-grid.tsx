import type { ReactNode } from "react";
import { CartesianGrid, XAxis } from "recharts";
import { AXIS, timeTicks } from "./time-axis";

/** The grid and the time axis of a chart whose rows have `atMs`. */
export function TimeGrid({ rows }: { rows: ReadonlyArray<{ atMs: number }> }): ReactNode {
  const [fromMs, toMs] = [rows[0].atMs, rows[rows.length - 1].atMs];
  const { ticks, format } = timeTicks(fromMs, toMs);
  return (
    <>
      <CartesianGrid vertical={false} stroke="var(--line)" />
      <XAxis
        {...AXIS}
        dataKey="atMs"
        type="number"
        domain={[fromMs, toMs]}
        ticks={ticks}
        tickFormatter={format}
        minTickGap={32}
      />
    </>
  );
}
