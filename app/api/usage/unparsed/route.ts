import { limitOf } from "@/app/_server/limit";
import { route } from "@/app/_server/route";
import { listUnparsedQueries } from "@/lib/usage/source-store";

export const GET = route("adaptive-metrics-usage:read", async ({ db, query }) =>
  Response.json({ queries: await listUnparsedQueries(db, { limit: limitOf(query) }) }),
);
