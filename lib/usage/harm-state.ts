import type { BrokenUsage } from "@/lib/impact/impact";
import type { Usage } from "./usage";
import type { HarmedQuery } from "./usage-store";

/** These come from a moment, such as a change of rule, and not from what the rule says. */
const PASSING_CAUSES = ["transition", "gap", "not-yet-stored"];

export interface CheckedHarm extends HarmedQuery {
  state: "broken" | "mended" | "passing";
  /** The segments in which today's rules still break it. */
  segmentIds: string[];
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
  const usages = Array.from(new Set(harms.map(({ query }) => query)), (query): Usage => {
    return { kind: "query", source: "", place: "", query, count: 1 };
  });
  const breakages = new Map<string, BrokenUsage[]>();
  for (const broken of usages.length > 0 ? await findBroken(usages) : []) {
    breakages.set(keyOf(broken), [...(breakages.get(keyOf(broken)) ?? []), broken]);
  }

  return Array.from(telling, ([key, harm]) => {
    const broken = breakages.get(key);
    if (!broken) return { ...harm, state: isPassing(harm) ? "passing" : "mended", segmentIds: [] };
    const message = isPassing(harm) ? broken[0].reason : harm.message;
    return {
      ...harm,
      message,
      state: "broken",
      segmentIds: broken.map(({ segmentId }) => segmentId),
    };
  });
}

function isPassing({ cause }: HarmedQuery): boolean {
  return PASSING_CAUSES.includes(cause);
}

function keyOf({ metric, query }: { metric: string; query: string }): string {
  return JSON.stringify([metric, query]);
}
