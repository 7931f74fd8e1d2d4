import { readJson } from "@/app/_server/body";
import { flagOf } from "@/app/_server/flag";
import { route } from "@/app/_server/route";
import { parseSwaps } from "@/lib/rules/parse-swaps";
import { swapRules } from "@/lib/rules/rule-edits";

export const POST = route("adaptive-metrics-rules:write", async (call) => {
  const edit = swapRules(parseSwaps(await readJson(call.request)));
  if (!flagOf(call.query, "force")) await call.inquirer.requireNoBreakage(edit);
  const { plan } = await call.rulebook.write(call.key, edit);
  return Response.json({ planVersion: plan.version });
});
