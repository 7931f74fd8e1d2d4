import type { ReactNode } from "react";
import { useSegmentNames } from "@/app/_client/segments";
import { useUrlState } from "@/app/_client/url-state";
import { Select } from "@/app/_ui/fields";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";

/** Sets `?segment=`. With none chosen, a page shows all segments if it can, else the default one. */
export function SegmentSwitcher({ offersAll = false }: { offersAll?: boolean }): ReactNode {
  const names = useSegmentNames();
  const [segmentId, setSegmentId] = useUrlState("segment", offersAll ? "" : DEFAULT_SEGMENT_ID);
  if (names.size === 1) return null;

  const options = Array.from(names, ([value, name]) => ({ value, label: `Segment: ${name}` }));
  if (offersAll) options.unshift({ value: "", label: "All segments" });
  return <Select label="Segment" options={options} value={segmentId} onChange={setSegmentId} />;
}
