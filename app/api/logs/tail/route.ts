import { readLogPage } from "@/app/_server/logs";
import { route } from "@/app/_server/route";
import { readLogFilter } from "@/lib/logs/filter";
import { streamTail } from "@/lib/logs/tail-stream";

export const GET = route("logs:read", async (call) => {
  const { pipeline, gate, request, query, clock } = call;
  const filter = readLogFilter(query);
  const stream = streamTail(await readLogPage(call), {
    after: (cursor) => pipeline.logsAfter(cursor, filter),
    isStillAllowed: () => gate.authorize(request, "logs:read").then(Boolean, () => false),
    clock,
  });
  return new Response(stream, {
    headers: {
      "content-type": "text/event-stream; charset=utf-8",
      // Compression and nginx would each hold events back.
      "content-encoding": "identity",
      "x-accel-buffering": "no",
    },
  });
});
