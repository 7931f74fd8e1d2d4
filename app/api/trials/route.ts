import { readJson } from "@/app/_server/body";
import { route } from "@/app/_server/route";
import { segmentIdOf } from "@/app/_server/rule-sets";
import { trialOf } from "@/app/_server/trials";
import { parseRule } from "@/lib/rules/parse-rules";

export const GET = route("adaptive-metrics-rules:read", ({ trials }) =>
  Response.json(trials.list()),
);

export const POST = route("adaptive-metrics-rules:write", async (call) => {
  const rule = parseRule(await readJson(call.request));
  return Response.json(await call.trials.start(call.key, segmentIdOf(call), rule));
});

export const DELETE = route("adaptive-metrics-rules:write", async (call) => {
  await call.trials.discard(call.key, trialOf(call));
  return new Response();
});
