import { route } from "@/app/_server/route";
import { editionAt, writeRuleSet } from "@/app/_server/rule-sets";
import { restoreRules } from "@/lib/rules/rule-edits";

export const POST = route("adaptive-metrics-rules:write", (call) => {
  const past = editionAt(call, Number(call.params.version));
  return writeRuleSet(call, (target) => restoreRules(target, past));
});
