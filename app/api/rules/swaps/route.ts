import { readJson } from "@/app/_server/body";
import { route } from "@/app/_server/route";
import { parseSwaps } from "@/lib/rules/parse-swaps";
import { swapRules } from "@/lib/rules/rule-edits";

export const POST = route("adaptive-metrics-rules:write", async ({ request, rulebook, key }) => {
  const { plan } = await rulebook.write(key.name, swapRules(parseSwaps(await readJson(request))));
  return Response.json({ planVersion: plan.version });
});
