import { route } from "@/app/_server/route";

export const GET = route("admin", async ({ pipeline }) => Response.json(await pipeline.status()));
