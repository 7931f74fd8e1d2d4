import type { PipelineSource } from "@/lib/serve/log-pipeline";
import { decodeText } from "@/lib/text/decode-text";
import { readBytes } from "./body";

const MAX_PIPELINE_BYTES = 1024 * 1024;

export async function readPipelineText(request: Request): Promise<string> {
  return decodeText(await readBytes(request, MAX_PIPELINE_BYTES));
}

export function respondWithPipeline(source: PipelineSource): Response {
  return Response.json(source, { headers: { etag: `"${source.version}"` } });
}
