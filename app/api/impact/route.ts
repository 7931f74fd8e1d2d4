import { readJson } from "@/app/_server/body";
import { route } from "@/app/_server/route";
import { segmentIdOf } from "@/app/_server/rule-sets";
import { parseRules } from "@/lib/rules/parse-rules";
import { parseSwaps } from "@/lib/rules/parse-swaps";
import { replaceRules, swapRules } from "@/lib/rules/rule-edits";

/** Takes what would be saved, a whole rule set or swaps, and saves nothing. */
export const POST = route("adaptive-metrics-recommendations:read", async (call) => {
  const upload = await readJson(call.request);
  const edit = Array.isArray(upload)
    ? replaceRules({ segmentId: segmentIdOf(call), ifMatch: "*" }, parseRules(upload))
    : swapRules(parseSwaps(upload));
  return Response.json(await call.inquirer.impactOf(edit));
});
