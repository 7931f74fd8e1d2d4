import { readJson } from "@/app/_server/body";
import { exemptionsOf, ownExemptionsOf } from "@/app/_server/exemptions";
import { route, stampOf } from "@/app/_server/route";
import { parseExemptions } from "@/lib/recommendations/exemption";

export const GET = route("adaptive-metrics-exemptions:read", async (call) =>
  Response.json({ result: await exemptionsOf(call).list() }),
);

/** Takes one exemption or a list of them, and answers in kind. */
export const POST = route("adaptive-metrics-exemptions:write", async (call) => {
  const upload = await readJson(call.request);
  const created = await ownExemptionsOf(call).create(parseExemptions(upload), stampOf(call));
  return Response.json({ result: Array.isArray(upload) ? created : created[0] });
});
