import { ulid } from "ulid";
import { z } from "zod";
import { readJson } from "@/app/_server/body";
import { requireNoExemptions } from "@/app/_server/exemptions";
import { route } from "@/app/_server/route";
import { parseSegment } from "@/lib/segments/segment";
import { createSegment, deleteSegment, updateSegment } from "@/lib/segments/segment-edits";

const Named = z.object({ id: z.string().optional(), name: z.string().optional() });

export const GET = route("adaptive-metrics-segments:read", ({ rulebook }) =>
  Response.json(rulebook.current.segments),
);

export const POST = route("adaptive-metrics-segments:write", async ({ request, rulebook, key }) => {
  const segment = { ...parseSegment(await readJson(request)), id: ulid() };
  await rulebook.write(key, createSegment(segment));
  return Response.json(segment);
});

export const PUT = route("adaptive-metrics-segments:write", async (call) => {
  const draft = parseSegment(await readJson(call.request));
  const reference = call.query.get("segment") || draft.id;
  await call.rulebook.write(call.key, updateSegment(reference, draft));
  return new Response();
});

export const DELETE = route("adaptive-metrics-segments:delete", async (call) => {
  const reference = call.query.get("segment") || (await readReference(call.request));
  if (reference) await requireNoExemptions(call, reference);
  await call.rulebook.write(call.key, deleteSegment(reference));
  return new Response();
});

async function readReference(request: Request): Promise<string | undefined> {
  const named = Named.safeParse(await readJson(request)).data;
  return named?.id || named?.name;
}
