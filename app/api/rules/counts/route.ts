import { route } from "@/app/_server/route";
import { segmentIdOf } from "@/app/_server/rule-sets";

export const GET = route("adaptive-metrics-rules:read", async (call) => {
  const segmentId = segmentIdOf(call);
  const { rules } = await call.aggregator.worker.ask("status");
  return Response.json(rules.filter((count) => count.segmentId === segmentId));
});
