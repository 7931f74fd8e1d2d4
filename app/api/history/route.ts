import { route } from "@/app/_server/route";
import { segmentFilterOf } from "@/app/_server/rule-sets";
import { showValue } from "@/lib/errors/schema-problems";
import { UserError } from "@/lib/errors/user-error";
import { listChanges, type Timeline } from "@/lib/history/timeline";
import { DAY_MS, parseDurationMs } from "@/lib/time/duration";

const MAX_RANGE_DAYS = 400;

export const GET = route("status:read", async (call) => {
  const { query, history, rulebook, clock } = call;
  const range = query.get("range") ?? "1h";
  const rangeMs = parseDurationMs(range);
  if (!rangeMs || rangeMs > MAX_RANGE_DAYS * DAY_MS) {
    throw new UserError(
      `range is ${showValue(range)}; use a duration up to ${MAX_RANGE_DAYS}d, such as 1h`,
    );
  }
  const segmentId = segmentFilterOf(call);
  const metric = query.get("metric") ?? undefined;
  const nowMs = clock();

  const timeline: Timeline = {
    ...(await history.read({ nowMs, rangeMs, segmentId, metric })),
    changes: listChanges(rulebook.changes, nowMs - rangeMs, segmentId),
  };
  return Response.json(timeline);
});
