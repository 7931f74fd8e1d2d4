import { route } from "@/app/_server/route";
import { listSources } from "@/lib/usage/source-store";
import { countSeenQueries } from "@/lib/usage/usage-store";

export const GET = route("adaptive-metrics-usage:read", async ({ db }) =>
  Response.json({ seenQueries: await countSeenQueries(db), sources: await listSources(db) }),
);
