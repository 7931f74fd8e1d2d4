const LABEL_VALUES = /^label_values\s*\((?:([^]*),)?([^,]*)\)$/;
const QUERY_RESULT = /^query_result\s*\(([^]*)\)$/;
const NAME_LISTING = /^(?:metrics|label_names)\s*\(/;

/** PromQL that needs what listing a label's values among these series does. */
export function labelValuesQuery(selector: string, label: string): string {
  return `group by (${label}) (${selector})`;
}

/** The PromQL behind a Grafana query variable; undefined if it reads no particular metric. */
export function promqlOfVariable(definition: string): string | undefined {
  const text = definition.trim();
  const labelValues = LABEL_VALUES.exec(text);
  if (labelValues) {
    const [, selector, label] = labelValues;
    return selector ? labelValuesQuery(selector.trim(), label.trim()) : undefined;
  }
  return NAME_LISTING.test(text) ? undefined : (QUERY_RESULT.exec(text)?.[1] ?? text);
}
