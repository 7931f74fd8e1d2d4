import type { BrokenUsage } from "@/lib/impact/impact";
import { PromqlError } from "@/lib/promql/error";
import { admits, METRIC_NAME_LABEL } from "@/lib/promql/matchers";
import { analyzeQuery } from "@/lib/promql/needs";
import { parseQuery } from "@/lib/promql/parse";
import { printSelector } from "@/lib/promql/print";
import { namesMetrics } from "./analyze-usage";
import { usageOfQuery, type Usage } from "./usage";
import type { HarmedQuery } from "./usage-store";

/** These come from a moment, such as a change of rule, and not from what the rule says. */
const PASSING_CAUSES = ["transition", "gap", "not-yet-stored"];

export interface CheckedHarm extends HarmedQuery {
  state: "broken" | "mended" | "passing";
  /** The segments in which today's rules still break it. */
  segmentIds: string[];
  /** It meets the metric through a selector without a name, which does not count as usage. */
  isUnnamed: boolean;
}

/** Holds the queries that were hurt against today's rules. Each is listed once for each metric. */
export async function checkHarms(
  harms: HarmedQuery[],
  findBroken: (usages: Usage[]) => Promise<BrokenUsage[]>,
): Promise<CheckedHarm[]> {
  const telling = new Map<string, HarmedQuery>();
  for (const harm of harms) {
    const newer = telling.get(keyOf(harm));
    if (!newer || (isPassing(newer) && !isPassing(harm))) telling.set(keyOf(harm), harm);
  }

  // Also those that only met a gap, which hides whatever else is wrong with a query.
  const cases = Array.from(telling.values(), (harm) => ({ harm, standIns: standInsFor(harm) }));
  const queries = new Set(cases.flatMap(({ harm, standIns }) => [harm.query, ...standIns]));
  const breakages = new Map<string, BrokenUsage[]>();
  for (const broken of queries.size > 0 ? await findBroken([...queries].map(usageOfQuery)) : []) {
    breakages.set(keyOf(broken), [...(breakages.get(keyOf(broken)) ?? []), broken]);
  }

  return cases.map(({ harm, standIns }) => {
    const breakagesOf = (query: string): BrokenUsage[] =>
      breakages.get(keyOf({ ...harm, query })) ?? [];
    const named = breakagesOf(harm.query);
    const broken = named.length > 0 ? named : standIns.flatMap(breakagesOf);
    if (broken.length === 0) {
      const state = isPassing(harm) ? "passing" : "mended";
      return { ...harm, state, segmentIds: [], isUnnamed: false };
    }
    return {
      ...harm,
      message: isPassing(harm) ? broken[0].reason : harm.message,
      state: "broken",
      segmentIds: [...new Set(broken.map(({ segmentId }) => segmentId))],
      isUnnamed: named.length === 0,
    };
  });
}

/** Each selector without a name that may select the metric, with that name put in. */
function standInsFor({ query, metric }: HarmedQuery): string[] {
  try {
    return analyzeQuery(parseQuery(query)).flatMap(({ selector: { matchers }, need }) => {
      if (need.kind === "inspection" || matchers.some(namesMetrics)) return [];
      if (!admits(matchers, METRIC_NAME_LABEL, metric)) return [];
      const filters = matchers.filter(({ name }) => name !== METRIC_NAME_LABEL);
      return printSelector([{ name: METRIC_NAME_LABEL, op: "=", value: metric }, ...filters]);
    });
  } catch (error) {
    if (error instanceof PromqlError) return [];
    throw error;
  }
}

function isPassing({ cause }: HarmedQuery): boolean {
  return PASSING_CAUSES.includes(cause);
}

function keyOf({ metric, query }: { metric: string; query: string }): string {
  return JSON.stringify([metric, query]);
}
