/** Every word and quoted string of a text that does not parse: any of them may be a metric. */
export function possibleMetricNames(text: string): Set<string> {
  const words = text.match(/[a-zA-Z_:][\w:]*/g) ?? [];
  const quoted = text.match(/"[^"]*"|'[^']*'|`[^`]*`/g) ?? [];
  return new Set([...words, ...quoted.map((literal) => literal.slice(1, -1))]);
}
