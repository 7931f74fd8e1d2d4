import { readJson } from "@/app/_server/body";
import { route } from "@/app/_server/route";
import { parseConfig, readConfig, saveConfig } from "@/lib/recommendations/config";

export const GET = route("adaptive-metrics-config:read", async ({ db }) =>
  Response.json(await readConfig(db)),
);

export const POST = route("adaptive-metrics-config:write", async ({ db, request }) => {
  await saveConfig(db, parseConfig(await readJson(request)));
  return Response.json(await readConfig(db));
});
