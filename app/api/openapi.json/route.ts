import { route } from "@/app/_server/route";
import { createOpenApiDocument } from "@/lib/openapi/document";

/** Made once, as that holds up other requests. */
let document: object | undefined;

export const GET = route("status:read", async ({ readStatus }) => {
  document ??= createOpenApiDocument((await readStatus()).version);
  return Response.json(document);
});
