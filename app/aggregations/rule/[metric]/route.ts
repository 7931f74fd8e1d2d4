import { readJson } from "@/app/_server/body";
import { route } from "@/app/_server/route";
import { segmentIdOf, writeRuleSet } from "@/app/_server/rule-sets";
import { parseRule } from "@/lib/rules/parse-rules";
import { createRule, deleteRule, positionOfRule, updateRule } from "@/lib/rules/rule-edits";

export const GET = route("adaptive-metrics-rules:read", (call) => {
  const { rules, etag } = call.rulebook.current.ruleSetOf(segmentIdOf(call));
  return Response.json(rules[positionOfRule(rules, call.params.metric)], { headers: { etag } });
});

export const POST = route("adaptive-metrics-rules:write", async (call) => {
  const rule = parseRule(await readJson(call.request), call.params.metric);
  return writeRuleSet(call, (target) => createRule(target, rule));
});

export const PUT = route("adaptive-metrics-rules:write", async (call) => {
  const rule = parseRule(await readJson(call.request), call.params.metric);
  return writeRuleSet(call, (target) => updateRule(target, rule));
});

export const DELETE = route("adaptive-metrics-rules:delete", (call) =>
  writeRuleSet(call, (target) => deleteRule(target, call.params.metric)),
);
