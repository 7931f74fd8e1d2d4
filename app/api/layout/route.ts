import { flagOf } from "@/app/_server/flag";
import { readLayoutEdit } from "@/app/_server/layout";
import { route } from "@/app/_server/route";
import { requireScope } from "@/lib/auth/key-check";

/** All or nothing, as one version. */
export const POST = route("adaptive-metrics-rules:write", async (call) => {
  const { edit, changes } = await readLayoutEdit(call);
  if (changes.length === 0) return Response.json({ changes });

  if (!flagOf(call.query, "force")) await call.inquirer.requireNoBreakage(edit);
  await call.rulebook.write(call.key, (edition) => {
    const change = edit(edition);
    for (const [, segment] of change.segments ?? []) {
      requireScope(call.key, `adaptive-metrics-segments:${segment ? "write" : "delete"}`);
    }
    return change;
  });
  return Response.json({ changes });
});
