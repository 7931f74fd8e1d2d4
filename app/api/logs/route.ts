import { readLogPage } from "@/app/_server/logs";
import { route } from "@/app/_server/route";

export const GET = route("logs:read", async (call) => Response.json(await readLogPage(call)));
