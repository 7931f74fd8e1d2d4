import { DEFAULT_SEGMENT_ID, type PlanIndex } from "@/lib/rules/plan";
import type { Inventory, MetricInventory } from "./inventory";
import type { MetricType } from "./metadata";
import type { SeriesSet } from "./series-set";

export interface MetricSummary {
  name: string;
  type: MetricType;
  help: string;
  series: number;
  /** Those with the most values first. */
  labels: Array<{ name: string; cardinality: number }>;
}

export interface ValueFilter {
  label: string;
  /** Undefined for all segments. */
  segmentId?: string;
  /** Undefined for all metrics. */
  metric?: string;
  /** Text that a value must hold, in either case. */
  search?: string;
  limit: number;
}

export interface ValueListing {
  /** Those with the most series first. Series that lack the label count under "". */
  values: Array<{ value: string; series: number }>;
  /** How many values match, beyond the limit too. */
  total: number;
}

/** A metric's series by the id of the segment that owns them. */
export function splitBySegment(series: SeriesSet, index: PlanIndex): Map<string, SeriesSet> {
  const { segmentLabel } = index.plan;
  return segmentLabel === null
    ? new Map([[DEFAULT_SEGMENT_ID, series]])
    : series.partition(segmentLabel, (value) => index.segmentOf(value));
}

/** The largest first. */
export function listMetrics(
  inventory: Inventory,
  index: PlanIndex,
  segmentId: string | undefined,
): MetricSummary[] {
  const summaries = [...inventory.values()].flatMap((metric): MetricSummary[] => {
    const series = seriesIn(metric, index, segmentId);
    if (!series) return [];
    const labels = series
      .labelNames()
      .map((name) => ({ name, cardinality: series.cardinality(name) }))
      .sort((one, other) => other.cardinality - one.cardinality);
    const { type = "unknown", help = "" } = metric.metadata ?? {};
    return [{ name: metric.name, type, help, series: series.size, labels }];
  });
  return summaries.sort((one, other) => other.series - one.series);
}

export function listValues(
  inventory: Inventory,
  index: PlanIndex,
  { label, segmentId, metric, search = "", limit }: ValueFilter,
): ValueListing {
  const counts = new Map<string, number>();
  for (const each of inventory.values()) {
    if (metric !== undefined && each.name !== metric) continue;
    for (const [value, series] of seriesIn(each, index, segmentId)?.countByValue(label) ?? []) {
      counts.set(value, (counts.get(value) ?? 0) + series);
    }
  }
  const values = Array.from(counts, ([value, series]) => ({ value, series }))
    .filter(({ value }) => value.toLowerCase().includes(search.toLowerCase()))
    .sort((one, other) => other.series - one.series);
  return { values: values.slice(0, limit), total: values.length };
}

function seriesIn(
  { series }: MetricInventory,
  index: PlanIndex,
  segmentId: string | undefined,
): SeriesSet | undefined {
  return segmentId === undefined ? series : splitBySegment(series, index).get(segmentId);
}
