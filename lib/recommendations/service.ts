import type { Database } from "@/lib/db/database";
import { createInquiryService } from "@/lib/impact/service";
import { loadInventory } from "@/lib/inventory/snapshot";
import type { Clock } from "@/lib/time/clock";
import { AnalysisCache } from "@/lib/usage/analysis-cache";
import { UsagePoller } from "@/lib/usage/sources/poller";
import { readUsages } from "@/lib/usage/usage-store";
import { readInputs } from "./inputs";
import type { RecommendationRequests, RecommenderSettings } from "./protocol";
import { recommend } from "./recommend";
import { readLastRun, saveVerdicts } from "./verdict-store";

interface Options extends RecommenderSettings {
  db: Database;
  clock: Clock;
}

export function createRecommendationService(options: Options): RecommendationRequests {
  const { db, clock, sources, scrapeIntervalMs } = options;
  const poller = new UsagePoller(db, clock, sources);
  const analyses = new AnalysisCache(scrapeIntervalMs);
  let hasPolled = false;

  async function poll(request: { isUrgent: boolean }): Promise<void> {
    await poller.poll(request);
    hasPolled = true;
  }

  return {
    ...createInquiryService({ db, clock, analyses }),
    poll,

    async run({ inventoryPath, plan }) {
      // Without its sources' usage, a first run would call their metrics unused.
      if (!hasPolled) await poll({ isUrgent: false });

      const { protections, version } = await readInputs(db, clock());
      const usages = await readUsages(db, clock());
      const inventory = loadInventory(inventoryPath);
      const verdicts = recommend({
        inventory,
        plan,
        usages,
        protections,
        analyze: analyses.startRun(),
      });

      const finishedAtMs = clock();
      const usageSinceMs = (await readLastRun(db))?.usageSinceMs ?? finishedAtMs;
      const run = {
        finishedAtMs,
        planVersion: plan.version,
        inputsVersion: version,
        usageCount: usages.length,
        usageSinceMs: usages.length > 0 ? usageSinceMs : undefined,
        metricCount: inventory.size,
        seriesCount: verdicts.reduce((sum, { series }) => sum + series.received, 0),
      };
      await saveVerdicts(db, run, verdicts);
      return run;
    },
  };
}
