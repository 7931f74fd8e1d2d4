import { readJson } from "@/app/_server/body";
import { route, stampOf } from "@/app/_server/route";
import { parseConfig, readConfig, saveConfig } from "@/lib/recommendations/config";

export const GET = route("adaptive-metrics-config:read", async ({ db }) =>
  Response.json(await readConfig(db)),
);

export const POST = route("adaptive-metrics-config:write", async (call) => {
  await saveConfig(call.db, parseConfig(await readJson(call.request)), stampOf(call));
  return Response.json(await readConfig(call.db));
});
