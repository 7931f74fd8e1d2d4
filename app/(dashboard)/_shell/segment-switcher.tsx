import type { ReactNode } from "react";
import { useChosenSegmentId, useSegmentNames } from "@/app/_client/segments";
import { useUrlState } from "@/app/_client/url-state";
import { Select } from "@/app/_ui/fields";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";

/** Sets `?segment=`. With none chosen, a page shows all segments if it can, else the default one. */
export function SegmentSwitcher({ offersAll = false }: { offersAll?: boolean }): ReactNode {
  const names = useSegmentNames();
  const fallback = offersAll ? "" : DEFAULT_SEGMENT_ID;
  const [, setSegmentId] = useUrlState("segment", fallback);
  const segmentId = useChosenSegmentId() || fallback;
  const isUnknown = segmentId !== "" && !names.has(segmentId);
  if (names.size === 1 && !isUnknown) return null;

  const options = Array.from(names, ([value, name]) => ({ value, label: `Segment: ${name}` }));
  if (offersAll) options.unshift({ value: "", label: "All segments" });
  if (isUnknown) options.push({ value: segmentId, label: `Segment: ${segmentId}` });
  return <Select label="Segment" options={options} value={segmentId} onChange={setSegmentId} />;
}
