import { route } from "@/app/_server/route";

export const GET = route("logs:read", async ({ pipeline }) =>
  Response.json({ points: await pipeline.worker.ask("logRate") }),
);
