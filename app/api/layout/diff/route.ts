import { readLayoutEdit } from "@/app/_server/layout";
import { route } from "@/app/_server/route";
import type { LayoutPreview } from "@/lib/gitops/layout";

export const POST = route("adaptive-metrics-rules:read", async (call) => {
  const { edit, changes } = await readLayoutEdit(call);
  const impact = changes.length > 0 ? await call.inquirer.impactOf(edit) : undefined;
  return Response.json({ changes, impact } satisfies LayoutPreview);
});
