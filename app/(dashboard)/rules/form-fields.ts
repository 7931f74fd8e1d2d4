import type { Aggregation, MatchType, Rule } from "@/lib/rules/rule";
import { isOnTrial } from "@/lib/trials/trial";

/** A rule as the form holds it. */
export interface FormFields {
  metric: string;
  matchType: MatchType;
  mode: "drop_labels" | "keep_labels" | "drop";
  labels: string[];
  aggregations: Aggregation[];
  interval: string;
  delay: string;
  ingest: boolean;
}

export function toFields(rule: Rule | undefined): FormFields {
  const labelMode = rule?.keep_labels?.length ? "keep_labels" : "drop_labels";
  return {
    metric: rule?.metric ?? "",
    matchType: rule?.match_type || "exact",
    mode: rule?.drop ? "drop" : labelMode,
    labels: rule?.[labelMode] ?? [],
    aggregations: rule?.aggregations ?? [],
    interval: rule?.aggregation_interval ?? "",
    delay: rule?.aggregation_delay ?? "",
    ingest: rule?.ingest ?? false,
  };
}

/** Leaves out every field that is at its default, and keeps the owner of the rule it replaces. */
export function toRule(fields: FormFields, former: Rule | undefined): Rule {
  const { matchType, mode, labels, aggregations, interval, delay, ingest } = fields;
  const treatment =
    mode === "drop"
      ? { drop: true }
      : {
          [mode]: labels,
          aggregations,
          ...(interval && { aggregation_interval: interval.trim() }),
          ...(delay && { aggregation_delay: delay.trim() }),
          ...(ingest && { ingest }),
        };
  // Without the raw series it is no longer on trial, and auto-apply must not take it for someone's.
  const endsTrial = isOnTrial(former) && (mode === "drop" || !ingest);
  const owner = endsTrial ? undefined : former?.managed_by;
  return {
    metric: fields.metric.trim(),
    ...(matchType !== "exact" && { match_type: matchType }),
    ...treatment,
    ...(owner && { managed_by: owner }),
  };
}

export function toggled<Item>(items: readonly Item[], item: Item, isIn: boolean): Item[] {
  const others = items.filter((each) => each !== item);
  return isIn ? [...others, item] : others;
}
