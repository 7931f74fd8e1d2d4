import { requireSegment } from "@/lib/auth/actor";
import { UserError } from "@/lib/errors/user-error";
import type { Edition } from "@/lib/rules/edition";
import type { Target } from "@/lib/rules/rule-edits";
import type { Edit } from "@/lib/rules/rulebook";
import type { Call } from "./route";

/** The id of the segment that `?segment=` names, or of the default one. */
export function segmentIdOf({ rulebook, query }: Call): string {
  return rulebook.current.resolveSegment(query.get("segment"));
}

/** For a listing that covers all segments unless `?segment=` names one. */
export function segmentFilterOf(call: Call): string | undefined {
  return call.query.get("segment") ? segmentIdOf(call) : undefined;
}

/** Like `segmentIdOf`, but refuses a key that is confined to other segments. */
export function ownSegmentIdOf(call: Call): string {
  const segmentId = segmentIdOf(call);
  requireSegment(call.key, segmentId, call.rulebook.current.nameOf(segmentId));
  return segmentId;
}

/** The rules and segments as of a version that a request names. */
export function editionAt({ rulebook }: Call, version: number): Edition {
  if (rulebook.hasVersion(version)) return rulebook.editionAt(version);
  throw new UserError("there is no such version; GET /api/changes lists them", 404);
}

/** Edits the rule set that the request names, and answers with its new ETag. */
export async function writeRuleSet(call: Call, edit: (target: Target) => Edit): Promise<Response> {
  const target = { segmentId: ownSegmentIdOf(call), ifMatch: call.request.headers.get("if-match") };
  const edition = await call.rulebook.write(call.key, edit(target));
  return new Response(null, { headers: { etag: edition.ruleSetOf(target.segmentId).etag } });
}
