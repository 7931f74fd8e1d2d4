import { readJson } from "@/app/_server/body";
import { route } from "@/app/_server/route";
import { segmentIdOf, writeRuleSet } from "@/app/_server/rule-sets";
import { parseRules } from "@/lib/rules/parse-rules";
import { replaceRules } from "@/lib/rules/rule-edits";

export const GET = route("adaptive-metrics-rules:read", (call) => {
  const { rules, etag } = call.rulebook.current.ruleSetOf(segmentIdOf(call));
  return Response.json(rules, { headers: { etag } });
});

export const POST = route("adaptive-metrics-rules:write", async (call) => {
  const rules = parseRules(await readJson(call.request));
  return writeRuleSet(call, (target) => replaceRules(target, rules));
});
