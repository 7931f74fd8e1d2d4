import { listingOf } from "@/app/_server/recommendations";
import { route } from "@/app/_server/route";
import { segmentIdOf } from "@/app/_server/rule-sets";

export const GET = route("adaptive-metrics-recommendations:read", async (call) => {
  const segmentId = segmentIdOf(call);
  const { actions, present } = listingOf(call.query);
  const { run, verdicts } = await call.recommender.read({ segmentId, actions });

  const headers = run && {
    "last-modified": new Date(run.finishedAtMs).toUTCString(),
    "rules-version": call.rulebook.editionAt(run.planVersion).ruleSetOf(segmentId).etag,
  };
  return Response.json(present(verdicts), { headers });
});
