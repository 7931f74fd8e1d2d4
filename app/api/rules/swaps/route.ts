import { readJson } from "@/app/_server/body";
import { flagOf } from "@/app/_server/flag";
import { route } from "@/app/_server/route";
import { parseSwaps } from "@/lib/rules/parse-swaps";
import { swapRules, swapsToUndo } from "@/lib/rules/rule-edits";

export const POST = route("adaptive-metrics-rules:write", async (call) => {
  const swaps = parseSwaps(await readJson(call.request));
  const edit = swapRules(swaps);
  if (!flagOf(call.query, "force")) await call.inquirer.requireNoBreakage(edit);
  const after = await call.rulebook.write(call.key, edit);
  const planVersion = after.plan.version;
  const undo = swapsToUndo(swaps, call.rulebook.editionAt(planVersion - 1), after);
  return Response.json({ planVersion, undo });
});
