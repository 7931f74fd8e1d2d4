import type { Database } from "@/lib/db/database";
import { UserError } from "@/lib/errors/user-error";
import { listMetrics, listValues } from "@/lib/inventory/browse";
import type { Inventory } from "@/lib/inventory/inventory";
import { loadInventory } from "@/lib/inventory/snapshot";
import { PlanIndex } from "@/lib/rules/plan";
import type { Clock } from "@/lib/time/clock";
import { MINUTE_MS } from "@/lib/time/duration";
import type { AnalysisCache } from "@/lib/usage/analysis-cache";
import { readUsages } from "@/lib/usage/usage-store";
import { assessImpact, findBroken, findReaders, type Knowledge } from "./assess";
import type { InquiryRequests } from "./protocol";

/** A snapshot serves for this many times its cost, so people's questions take 2% of ingest's time. */
const FRESHNESS_PER_COST = 50;
/** After that, it is let go of, as it may be large. */
const KEPT_MS = MINUTE_MS;

interface Options {
  db: Database;
  clock: Clock;
  analyses: AnalysisCache;
}

export function createInquiryService({ db, clock, analyses }: Options): InquiryRequests {
  let borrowed: { inventory: Inventory; freshUntilMs: number } | undefined;
  let release: NodeJS.Timeout | undefined;

  function inventory(): Inventory {
    if (borrowed) return borrowed.inventory;
    throw new UserError("the recommendation worker has just restarted; try again", 503);
  }

  async function knowledge(): Promise<Knowledge> {
    return {
      inventory: inventory(),
      usages: await readUsages(db, clock()),
      analyze: analyses.startRun(),
    };
  }

  return {
    hasFreshInventory: () => borrowed !== undefined && clock() < borrowed.freshUntilMs,

    borrowInventory(path, costMs) {
      const freshMs = Math.min(costMs * FRESHNESS_PER_COST, MINUTE_MS);
      borrowed = { inventory: loadInventory(path), freshUntilMs: clock() + freshMs };
      clearTimeout(release);
      release = setTimeout(() => (borrowed = undefined), freshMs + KEPT_MS).unref();
    },

    assessImpact: async (before, after) => assessImpact(await knowledge(), before, after),
    findReaders: async (plan, rule) => findReaders(await knowledge(), plan, rule),
    findBroken: (plan, usages) =>
      findBroken({ inventory: inventory(), usages, analyze: analyses.aside() }, plan),
    listMetrics: (plan, segmentId) => listMetrics(inventory(), new PlanIndex(plan), segmentId),
    listValues: (plan, filter) => listValues(inventory(), new PlanIndex(plan), filter),
  };
}
