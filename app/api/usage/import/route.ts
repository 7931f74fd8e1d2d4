import { readBytes } from "@/app/_server/body";
import { route } from "@/app/_server/route";
import { importUsage } from "@/lib/usage/import";

export const POST = route("adaptive-metrics-usage:write", async ({ request, query, db, clock }) =>
  Response.json(await importUsage(db, query.get("name") ?? "", await readBytes(request), clock())),
);
