/** In the order of their numbers in remote write. */
export const METRIC_TYPES = [
  "unknown",
  "counter",
  "gauge",
  "histogram",
  "gaugehistogram",
  "summary",
  "info",
  "stateset",
] as const;

export type MetricType = (typeof METRIC_TYPES)[number];

export interface MetricMetadata {
  family: string;
  type: MetricType;
  help: string;
  unit: string;
}

const FAMILY_TYPES_BY_SUFFIX: Record<string, MetricType[]> = {
  _total: ["counter"],
  _bucket: ["histogram", "gaugehistogram"],
  _sum: ["histogram", "summary"],
  _count: ["histogram", "summary"],
  _gsum: ["gaugehistogram"],
  _gcount: ["gaugehistogram"],
  _info: ["info"],
};

/** Metadata names a family, which `latency_bucket` and `latency_sum` share as `latency`. */
export function findMetadata(
  metric: string,
  byFamily: ReadonlyMap<string, MetricMetadata>,
): MetricMetadata | undefined {
  const own = byFamily.get(metric);
  if (own) return own;
  for (const [suffix, types] of Object.entries(FAMILY_TYPES_BY_SUFFIX)) {
    if (!metric.endsWith(suffix)) continue;
    const family = byFamily.get(metric.slice(0, -suffix.length));
    if (family && types.includes(family.type)) return family;
  }
  return undefined;
}

/** The other way round. A counter's family keeps its `_total`, as in the Prometheus text format. */
export function familyOf(metric: string, type: MetricType): string {
  for (const [suffix, types] of Object.entries(FAMILY_TYPES_BY_SUFFIX)) {
    const isPart = types.includes(type) && type !== "counter" && type !== "info";
    if (isPart && metric.endsWith(suffix)) return metric.slice(0, -suffix.length);
  }
  return metric;
}
