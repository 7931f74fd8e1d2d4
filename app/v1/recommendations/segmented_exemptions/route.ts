import { route } from "@/app/_server/route";
import { SegmentExemptions } from "@/lib/recommendations/exemption-store";
import { listAllSegments } from "@/lib/segments/listing";

export const GET = route("adaptive-metrics-exemptions:read", async ({ db, rulebook }) => {
  const listings = listAllSegments(rulebook.current).map(async ({ id, segment }) => ({
    segment,
    exemptions: await new SegmentExemptions(db, id).list(),
  }));
  return Response.json(await Promise.all(listings));
});
