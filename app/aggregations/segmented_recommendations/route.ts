import { listingOf } from "@/app/_server/recommendations";
import { route } from "@/app/_server/route";
import { listAllSegments } from "@/lib/segments/listing";

export const GET = route("adaptive-metrics-recommendations:read", async (call) => {
  const { actions, present } = listingOf(call.query);
  const { verdicts } = await call.recommender.read({ actions });
  return Response.json(
    listAllSegments(call.rulebook.current).map(({ id, segment }) => ({
      segment,
      recommendations: present(verdicts.filter(({ segmentId }) => segmentId === id)),
    })),
  );
});
