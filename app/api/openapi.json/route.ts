import { route } from "@/app/_server/route";
import { createOpenApiDocument } from "@/lib/openapi/document";

export const GET = route("status:read", async ({ readStatus }) =>
  Response.json(createOpenApiDocument((await readStatus()).version)),
);
