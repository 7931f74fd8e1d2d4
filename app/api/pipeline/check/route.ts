import { readPipelineText } from "@/app/_server/pipeline";
import { route } from "@/app/_server/route";

export const POST = route("admin", async ({ pipeline, request }) =>
  Response.json({ problems: await pipeline.check(await readPipelineText(request)) }),
);
