import { route } from "@/app/_server/route";
import { editionAt, segmentIdOf } from "@/app/_server/rule-sets";

export const GET = route("adaptive-metrics-rules:read", (call) =>
  Response.json(editionAt(call, Number(call.params.version)).ruleSetOf(segmentIdOf(call)).rules),
);
