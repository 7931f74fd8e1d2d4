import { route } from "@/app/_server/route";
import { segmentIdOf } from "@/app/_server/rule-sets";

export const GET = route("adaptive-metrics-recommendations:read", async (call) => {
  const segmentId = call.query.get("segment") ? segmentIdOf(call) : undefined;
  const { plan } = call.rulebook.current;
  return Response.json(await call.inquirer.ask("listMetrics", plan, segmentId));
});
