import type { Database } from "@/lib/db/database";
import { loadInventory } from "@/lib/inventory/snapshot";
import type { Clock } from "@/lib/time/clock";
import { readUsages } from "@/lib/usage/usage-store";
import type { RecommendationRequests } from "./protocol";
import { recommend } from "./recommend";
import { saveVerdicts } from "./verdict-store";

interface Options {
  db: Database;
  clock: Clock;
}

export function createRecommendationService({ db, clock }: Options): RecommendationRequests {
  return {
    async run({ inventoryPath, plan, protections }) {
      const inventory = await loadInventory(inventoryPath);
      const usages = await readUsages(db, clock());
      const verdicts = recommend({ inventory, plan, usages, protections });
      const run = {
        finishedAtMs: clock(),
        planVersion: plan.version,
        usageCount: usages.length,
        metricCount: inventory.size,
        seriesCount: verdicts.reduce((sum, { series }) => sum + series.received, 0),
      };
      await saveVerdicts(db, run, verdicts);
      return run;
    },
  };
}
