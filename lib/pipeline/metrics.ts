import { AggregatorRegistry } from "prom-client";
import type { ComponentStatus, Metric } from "./status";

/** The components' figures as Prometheus text. */
export function formatMetrics(components: readonly ComponentStatus[]): Promise<string> {
  const families = components.flatMap(({ id, health, metrics }) => {
    const healthy: Metric = {
      name: "metricfold_pipeline_component_healthy",
      title: "Whether the component is healthy",
      value: Number(health === "healthy"),
    };
    return [healthy, ...metrics].map(({ name, title, value, labels }) => ({
      name,
      help: `${labels?.reason ? "Dropped, by reason" : title}.`,
      type: name.endsWith("_total") ? "counter" : "gauge",
      aggregator: "sum",
      values: [{ value, labels: { component_id: id, ...labels } }],
    }));
  });
  return AggregatorRegistry.aggregate([families]).metrics();
}
