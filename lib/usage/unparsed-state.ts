import type { BrokenUsage } from "@/lib/impact/impact";
import { usageOfQuery, type UnparsedQuery, type Usage } from "./usage";

export interface CheckedUnparsed extends UnparsedQuery {
  source: string;
  /** The metrics named in it that have no raw series under today's rules. */
  atRisk: Array<{ metric: string; segmentId: string }>;
}

/** Nothing shows what such a query needs, so any rule on a metric that it names may break it. */
export async function checkUnparsed(
  queries: Array<Omit<CheckedUnparsed, "atRisk">>,
  findBroken: (usages: Usage[]) => Promise<BrokenUsage[]>,
): Promise<CheckedUnparsed[]> {
  const atRisk = new Map<string, CheckedUnparsed["atRisk"]>(
    queries.map(({ query }) => [query, []]),
  );
  const usages = Array.from(atRisk.keys(), usageOfQuery);
  for (const { query, metric, segmentId } of usages.length > 0 ? await findBroken(usages) : []) {
    atRisk.get(query)?.push({ metric, segmentId });
  }
  return queries.map((each) => ({ ...each, atRisk: atRisk.get(each.query) ?? [] }));
}
