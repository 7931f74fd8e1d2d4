import type { Target } from "@/lib/rules/rule-edits";
import type { Edit } from "@/lib/rules/rulebook";
import type { Call } from "./route";

/** The id of the segment that `?segment=` names, or of the default one. */
export function segmentIdOf({ rulebook, query }: Call): string {
  return rulebook.current.resolveSegment(query.get("segment"));
}

/** Edits the rule set that the request names, and answers with its new ETag. */
export async function writeRuleSet(call: Call, edit: (target: Target) => Edit): Promise<Response> {
  const target = { segmentId: segmentIdOf(call), ifMatch: call.request.headers.get("if-match") };
  const edition = await call.rulebook.write(call.key.name, edit(target));
  return new Response(null, { headers: { etag: edition.ruleSetOf(target.segmentId).etag } });
}
