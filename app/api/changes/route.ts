import { parseChangeId, subjectsOf, withSegmentNames } from "@/app/_server/changes";
import { limitOf } from "@/app/_server/limit";
import { route } from "@/app/_server/route";
import { segmentFilterOf } from "@/app/_server/rule-sets";
import { listChangeEntries } from "@/lib/changes/change-store";

export const GET = route("adaptive-metrics-rules:read", async (call) => {
  const { db, query, key } = call;
  const before = query.get("before");
  const changes = await listChangeEntries(db, {
    subjects: subjectsOf(query, key),
    segmentId: segmentFilterOf(call),
    beforeId: before ? parseChangeId(before, "before") : undefined,
    limit: limitOf(query),
  });
  return Response.json({ changes: withSegmentNames(changes, call.rulebook) });
});
