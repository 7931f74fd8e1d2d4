import { parseChangeId, scopeToRead, withSegmentNames } from "@/app/_server/changes";
import { route } from "@/app/_server/route";
import { requireScope } from "@/lib/auth/key-check";
import { readChange } from "@/lib/changes/change-store";

export const GET = route("adaptive-metrics-rules:read", async ({ db, rulebook, params, key }) => {
  const id = parseChangeId(params.id, "the id");
  const change = await readChange(db, id, (version) => rulebook.editionAt(version));
  requireScope(key, scopeToRead(change.subject));
  return Response.json(withSegmentNames([change], rulebook)[0]);
});
