export interface RangeResult {
  metric: Record<string, string>;
  values?: Array<[seconds: number, value: string]>;
  histograms?: Array<[seconds: number, histogram: { count: string; sum: string }]>;
}

export async function askStore<Data>(url: string, path: string, query: string): Promise<Data> {
  const response = await fetch(`${url}/api/v1/${path}?${new URLSearchParams({ query })}`);
  return ((await response.json()) as { data: Data }).data;
}

/** Every sample that a store has of a selector, for the last ten minutes. */
export async function readStore(url: string, selector: string): Promise<RangeResult[]> {
  return (await askStore<{ result: RangeResult[] }>(url, "query", `${selector}[10m]`)).result;
}
