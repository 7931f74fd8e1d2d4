/** The selector that owns exactly these values. */
export function formatSegmentSelector(label: string, values: readonly string[]): string {
  const name = /^[a-zA-Z_]\w*$/.test(label) ? label : JSON.stringify(label);
  if (values.length === 1) return `{${name}=${JSON.stringify(values[0])}}`;
  const pattern = values.map((value) => value.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|");
  return `{${name}=~${JSON.stringify(pattern)}}`;
}
