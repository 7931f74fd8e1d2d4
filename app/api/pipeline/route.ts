import { readPipelineText, respondWithPipeline } from "@/app/_server/pipeline";
import { route } from "@/app/_server/route";

export const GET = route("admin", async ({ pipeline }) =>
  respondWithPipeline(await pipeline.read()),
);

export const PUT = route("admin", async ({ pipeline, request, key }) => {
  const text = await readPipelineText(request);
  const tag = request.headers.get("if-match") ?? "*";
  const basedOn = tag === "*" ? undefined : Number(/^(?:W\/)?"?(\d+)"?$/.exec(tag)?.[1]);
  return respondWithPipeline(await pipeline.save(text, key.name, basedOn));
});
