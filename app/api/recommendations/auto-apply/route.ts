import { route } from "@/app/_server/route";

export const GET = route("adaptive-metrics-recommendations:read", async ({ recommender }) =>
  Response.json(await recommender.autoApplier.state()),
);
