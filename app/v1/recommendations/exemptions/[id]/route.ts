import { readJson } from "@/app/_server/body";
import { exemptionsOf, ownExemptionsOf } from "@/app/_server/exemptions";
import { route, stampOf } from "@/app/_server/route";
import { parseExemption } from "@/lib/recommendations/exemption";

export const GET = route("adaptive-metrics-exemptions:read", async (call) =>
  Response.json({ result: await exemptionsOf(call).get(call.params.id) }),
);

export const PUT = route("adaptive-metrics-exemptions:write", async (call) => {
  const draft = parseExemption(await readJson(call.request));
  await ownExemptionsOf(call).update(call.params.id, draft, stampOf(call));
  return new Response();
});

export const DELETE = route("adaptive-metrics-exemptions:delete", async (call) => {
  await ownExemptionsOf(call).delete(call.params.id, stampOf(call));
  return new Response();
});
