import { route } from "@/app/_server/route";

export const GET = route("status:read", async ({ readStatus }) =>
  Response.json(await readStatus()),
);
