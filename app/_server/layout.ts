import type { SegmentDifferences } from "@/lib/changes/plan-changes";
import { parseLayout } from "@/lib/gitops/layout";
import { changeToMatch, keepingOtherSegments } from "@/lib/gitops/layout-edit";
import type { Edit } from "@/lib/rules/rulebook";
import { readJson } from "./body";
import { requireNoExemptions } from "./exemptions";
import { flagOf } from "./flag";
import type { Call } from "./route";

/** The edit that the layout in a request asks for, and what it would change. */
export async function readLayoutEdit(
  call: Call,
): Promise<{ edit: Edit; changes: SegmentDifferences[] }> {
  const layout = parseLayout(await readJson(call.request));
  const isMerged = flagOf(call.query, "merge");
  const edit: Edit = (edition) =>
    changeToMatch(isMerged ? keepingOtherSegments(layout, edition) : layout, edition);
  const changes = call.rulebook.differencesOf(edit);
  for (const { subject, segmentId, differences } of changes) {
    if (subject === "segments" && !differences[0].after) await requireNoExemptions(call, segmentId);
  }
  return { edit, changes };
}
