import { route } from "@/app/_server/route";
import { segmentFilterOf } from "@/app/_server/rule-sets";

export const GET = route("adaptive-metrics-recommendations:read", async (call) => {
  const segmentId = segmentFilterOf(call);
  const { plan } = call.rulebook.current;
  return Response.json(await call.inquirer.ask("listMetrics", plan, segmentId));
});
