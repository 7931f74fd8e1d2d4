import { Field, Flag, Reading, type SeriesTable } from "@/lib/series/series-table";
import { IDLE_MS } from "./eviction";
import type { Stream } from "./stream";

const ACTIVITY = Flag.live | Flag.native;

/** Takes each series' samples in order: first to the folds that it feeds, then into its row. */
export class Recorder {
  constructor(private readonly table: SeriesTable) {}

  /** False for a replayed or out-of-order sample, which changes nothing. */
  recordValue(series: number, stream: Stream, timestampMs: number, value: number): boolean {
    const { table } = this;
    const elapsedMs = timestampMs - table.reading(series, Reading.timestampMs);
    // At the same instant, a value beats a stale marker.
    if (elapsedMs < 0 || (elapsedMs === 0 && table.has(series, ACTIVITY))) return false;

    // After a long silence it starts afresh, whether or not the sweep has forgotten it yet.
    const isRemembered = elapsedMs <= IDLE_MS;
    const baseline = isRemembered ? table.reading(series, Reading.baseline) : NaN;
    const isCountable = Number.isFinite(value);
    // Resets are found within one input: in a sum, the growth of the others would hide them.
    const increase = value < baseline ? value : value - baseline;
    this.tellFolds(series, stream, timestampMs, isCountable && increase > 0 ? increase : 0);

    table.setReading(series, Reading.timestampMs, timestampMs);
    table.setReading(series, Reading.value, value);
    table.setReading(series, Reading.baseline, isCountable ? value : baseline);
    table.set(series, Field.stepMs, isRemembered && table.has(series, Flag.live) ? elapsedMs : 0);
    this.setActivity(series, stream, Flag.live);
    return true;
  }

  recordEnd(series: number, stream: Stream, timestampMs: number): boolean {
    const { table } = this;
    const elapsedMs = timestampMs - table.reading(series, Reading.timestampMs);
    if (elapsedMs <= 0) return false;
    this.tellFolds(series, stream, timestampMs, 0);
    table.setReading(series, Reading.timestampMs, timestampMs);
    if (elapsedMs > IDLE_MS) table.setReading(series, Reading.baseline, NaN);
    this.setActivity(series, stream, 0);
    return true;
  }

  recordHistogram(series: number, stream: Stream): void {
    this.setActivity(series, stream, Flag.native);
  }

  /** The running total of a series that is sent as deltas, with this one added. */
  accumulate(series: number, timestampMs: number, delta: number): number {
    const { table } = this;
    const isRemembered = timestampMs - table.reading(series, Reading.timestampMs) <= IDLE_MS;
    const total = table.reading(series, Reading.baseline);
    return isRemembered && !Number.isNaN(total) ? total + delta : delta;
  }

  private tellFolds(series: number, stream: Stream, timestampMs: number, increase: number): void {
    const { table } = this;
    stream.fold?.observe(series, table.get(series, Field.group), timestampMs, increase);
    if (!table.has(series, Flag.draining)) return;
    for (const retired of stream.metric.retired) retired.observe(series, timestampMs, increase);
  }

  private setActivity(series: number, stream: Stream, activity: number): void {
    const flags = this.table.get(series, Field.flags);
    if ((flags & ACTIVITY) === activity) return;
    stream.countActive(flags, -1);
    stream.countActive(activity, 1);
    this.table.set(series, Field.flags, (flags & ~ACTIVITY) | activity);
  }
}
