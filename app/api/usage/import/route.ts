import { readBytes } from "@/app/_server/body";
import { route } from "@/app/_server/route";
import { UserError } from "@/lib/errors/user-error";
import { importUsage } from "@/lib/usage/import";
import { deleteSource } from "@/lib/usage/source-store";

export const POST = route("adaptive-metrics-usage:write", async (call) => {
  const { request, query, db, clock, uploads } = call;
  const name = query.get("name") ?? "";
  return Response.json(await importUsage(db, name, await readBytes(request), clock(), uploads));
});

export const DELETE = route("adaptive-metrics-usage:write", async ({ query, db }) => {
  const name = query.get("name") ?? "";
  if (await deleteSource(db, { kind: "import", name })) return new Response();
  throw new UserError(`there is no import ${JSON.stringify(name)}; GET /api/usage lists them`, 404);
});
