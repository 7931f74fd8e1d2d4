import { route } from "@/app/_server/route";
import { listAllSegments } from "@/lib/segments/listing";

export const GET = route("adaptive-metrics-rules:read", ({ rulebook: { current } }) =>
  Response.json(
    listAllSegments(current).map(({ id, segment }) => ({ segment, ...current.ruleSetOf(id) })),
  ),
);
