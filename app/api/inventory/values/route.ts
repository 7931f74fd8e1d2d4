import { limitOf } from "@/app/_server/limit";
import { route } from "@/app/_server/route";
import { segmentFilterOf } from "@/app/_server/rule-sets";
import { UserError } from "@/lib/errors/user-error";

export const GET = route("adaptive-metrics-recommendations:read", async (call) => {
  const { query, inquirer, rulebook } = call;
  const label = query.get("label");
  if (!label) throw new UserError("label is missing; name one, as in ?label=pod");
  const listing = await inquirer.ask("listValues", rulebook.current.plan, {
    label,
    segmentId: segmentFilterOf(call),
    metric: query.get("metric") || undefined,
    search: query.get("search") ?? undefined,
    limit: limitOf(query),
  });
  return Response.json(listing);
});
