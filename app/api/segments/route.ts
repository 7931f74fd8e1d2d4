import { route } from "@/app/_server/route";
import { overviewOf } from "@/lib/segments/overview";

export const GET = route("adaptive-metrics-segments:read", ({ rulebook }) =>
  Response.json(overviewOf(rulebook.current)),
);
