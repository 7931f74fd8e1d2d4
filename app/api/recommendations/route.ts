import { route } from "@/app/_server/route";
import { segmentFilterOf } from "@/app/_server/rule-sets";

export const GET = route("adaptive-metrics-recommendations:read", async (call) => {
  const segmentId = segmentFilterOf(call);
  const metric = call.query.get("metric") || undefined;
  return Response.json(await call.recommender.read({ segmentId, metric }));
});
