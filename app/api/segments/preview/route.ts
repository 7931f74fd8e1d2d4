import { ulid } from "ulid";
import { readJson } from "@/app/_server/body";
import { route } from "@/app/_server/route";
import type { SegmentPreview } from "@/lib/segments/overview";
import { parseSegment } from "@/lib/segments/segment";
import { createSegment, updateSegment } from "@/lib/segments/segment-edits";
import { parseSegmentSelector } from "@/lib/segments/selector";

/** Takes a new segment, or with `?segment=` a changed one, and saves nothing. */
export const POST = route("adaptive-metrics-recommendations:read", async (call) => {
  const { request, query, rulebook, inquirer } = call;
  const draft = parseSegment(await readJson(request));
  const reference = query.get("segment");
  const id = reference ? rulebook.current.resolveSegment(reference) : ulid();
  const edit = reference ? updateSegment(id, draft) : createSegment({ ...draft, id });

  const { label, values } = parseSegmentSelector(draft.selector);
  const [listing, impact] = await Promise.all([
    inquirer.ask("listValues", rulebook.preview(edit), {
      label,
      segmentId: id,
      limit: values.length,
    }),
    inquirer.impactOf(edit),
  ]);
  const counts = new Map(listing.values.map(({ value, series }) => [value, series]));
  const counted = values.map((value) => ({ value, series: counts.get(value) ?? 0 }));
  return Response.json({ label, values: counted, impact } satisfies SegmentPreview);
});
