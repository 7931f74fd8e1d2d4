import { route } from "@/app/_server/route";

export const POST = route("adaptive-metrics-recommendations:write", async ({ recommender }) =>
  Response.json(await recommender.scheduler.runOnDemand()),
);
