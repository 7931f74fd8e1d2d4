import { openDatabase } from "@/lib/db/database";
import type { RecommendationContract } from "@/lib/dispatch/contracts";
import { runWorker } from "@/lib/dispatch/run-worker";
import { createRecommendationService } from "@/lib/recommendations/service";

runWorker<RecommendationContract>(async ({ databaseUrl, ...settings }) => {
  const db = openDatabase(databaseUrl);
  return {
    requests: createRecommendationService({ ...settings, db, clock: Date.now }),
    stop: () => db.$disconnect(),
  };
});
