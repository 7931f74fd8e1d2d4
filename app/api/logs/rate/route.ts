import { route } from "@/app/_server/route";
import { readLogFilter } from "@/lib/logs/filter";
import { readSince } from "@/lib/logs/rate";

export const GET = route("logs:read", async ({ pipeline, query }) => {
  const sinceMs = readSince(query.get("since"));
  return Response.json(await pipeline.worker.ask("logRate", readLogFilter(query), sinceMs));
});
