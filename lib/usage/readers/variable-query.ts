const LABEL_VALUES = /^label_values\s*\((?:([^]*),)?([^,]*)\)$/;
const QUERY_RESULT = /^query_result\s*\(([^]*)\)$/;
const LABEL_NAMES = /^label_names\s*\(([^]*)\)$/;
const METRIC_NAMES = /^metrics\s*\(/;

/** PromQL that needs what listing a label's values among these series does. */
export function labelValuesQuery(selector: string, label: string): string {
  const isPlain = /^[\w$:{}[\]]*$/.test(label);
  return `group by (${isPlain ? label : JSON.stringify(label.replaceAll('"', ""))}) (${selector})`;
}

/** The PromQL behind a Grafana query variable; undefined if it reads no particular metric. */
export function promqlOfVariable(definition: string): string | undefined {
  const text = definition.trim();
  const labelValues = LABEL_VALUES.exec(text);
  if (labelValues) {
    const [, selector, label] = labelValues;
    return selector ? labelValuesQuery(selector.trim(), label.trim()) : undefined;
  }
  const labelNames = LABEL_NAMES.exec(text)?.[1].trim();
  // A variable that offers every label's name needs them all.
  if (labelNames !== undefined) return labelNames ? `group without () (${labelNames})` : undefined;
  return METRIC_NAMES.test(text) ? undefined : (QUERY_RESULT.exec(text)?.[1] ?? text);
}
