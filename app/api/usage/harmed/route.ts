import { limitOf } from "@/app/_server/limit";
import { route } from "@/app/_server/route";
import { listHarmedQueries } from "@/lib/usage/usage-store";

export const GET = route("adaptive-metrics-usage:read", async ({ db, query }) =>
  Response.json({ queries: await listHarmedQueries(db, limitOf(query)) }),
);
