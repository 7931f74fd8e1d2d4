import type { Inventory, MetricInventory } from "@/lib/inventory/inventory";
import type { Demand } from "./demands";

/** How a metric's values can be aggregated. */
export type MetricKind = "counter" | "gauge" | "summary" | "native-histogram" | "unknown";

/** From metadata, else from the name, else from the usage. */
export function kindOf(
  metric: MetricInventory,
  inventory: Inventory,
  demands: readonly Demand[],
): MetricKind {
  if (metric.hasNativeHistograms) return "native-histogram";
  return kindByMetadata(metric) ?? kindByName(metric, inventory) ?? kindByUsage(demands);
}

function kindByMetadata({ name, metadata }: MetricInventory): MetricKind | undefined {
  switch (metadata?.type) {
    case "counter":
    case "histogram":
      return "counter";
    case "summary":
      // Only the quantiles cannot be added up: `_sum` and `_count` are counters.
      return name === metadata.family ? "summary" : "counter";
    case "gauge":
    case "gaugehistogram":
    case "info":
    case "stateset":
      return "gauge";
    case "unknown":
    case undefined:
      return undefined;
  }
}

function kindByName(
  { name, series }: MetricInventory,
  inventory: Inventory,
): MetricKind | undefined {
  if (series.cardinality("quantile") > 0) return "summary";
  if (name.endsWith("_total")) return "counter";
  if (name.endsWith("_bucket") && series.cardinality("le") > 0) return "counter";
  if (name.endsWith("_info") || name.endsWith("_ratio")) return "gauge";

  // A `_count` on its own is as often a gauge, such as `thread_count`.
  const family = /^(.*)_(?:sum|count)$/.exec(name)?.[1];
  const isPair = family && inventory.has(`${family}_sum`) && inventory.has(`${family}_count`);
  return isPair ? "counter" : undefined;
}

function kindByUsage(demands: readonly Demand[]): MetricKind {
  const types = demands.flatMap(({ need }) => (need.kind === "aggregate" ? need.aggregations : []));
  if (types.includes("sum:counter")) return "counter";
  return types.some((type) => type !== "count") ? "gauge" : "unknown";
}
