import type { SeriesSet } from "@/lib/inventory/series-set";
import { dropsLabel, type Rule } from "@/lib/rules/rule";
import type { Demand } from "./demands";
import type { MetricKind } from "./metric-kind";
import type { KeptLabel } from "./recommendation";

/** A metric in a segment, with everything that a rule for it has to respect. */
export interface Subject {
  metric: string;
  kind: MetricKind;
  /** The segment's own series, if it has any. */
  series: SeriesSet | undefined;
  /** Of all the series that the rule would apply to, sorted. */
  labels: string[];
  demands: Demand[];
  /** Labels that stay whatever the usage, each with the reason. */
  pinnedLabels: Map<string, KeptLabel["keptFor"]>;
  /** False while nothing at all is known of anybody's usage. */
  isUsageKnown: boolean;
  isExempt: boolean;
}

/** How many of the subject's series reach the store under a rule, or under none. */
export function countStored(
  { series, kind }: Pick<Subject, "series" | "kind">,
  rule: Rule | undefined,
): number {
  if (!series || rule?.drop) return 0;
  if (!rule || kind === "native-histogram") return series.size;
  const groups = series.countGroups(
    series.labelNames().filter((label) => !dropsLabel(rule, label)),
  );
  return groups * (rule.aggregations?.length ?? 0) + (rule.ingest ? series.size : 0);
}
