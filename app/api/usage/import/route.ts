import { readBytes } from "@/app/_server/body";
import { route } from "@/app/_server/route";
import { UserError } from "@/lib/errors/user-error";
import { importUsage } from "@/lib/usage/import";
import { deleteSource } from "@/lib/usage/source-store";

export const POST = route("adaptive-metrics-usage:write", async ({ request, query, db, clock }) =>
  Response.json(await importUsage(db, query.get("name") ?? "", await readBytes(request), clock())),
);

export const DELETE = route("adaptive-metrics-usage:write", async ({ query, db }) => {
  const name = query.get("name") ?? "";
  if (await deleteSource(db, { kind: "import", name })) return new Response();
  throw new UserError(`there is no import ${JSON.stringify(name)}; GET /api/usage lists them`, 404);
});
