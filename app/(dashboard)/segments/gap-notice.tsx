import type { ReactNode } from "react";
import { useRuleSet } from "@/app/_client/rules";
import { Notice } from "@/app/_ui/states";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import type { Segment } from "@/lib/segments/segment";
import { parseSegmentSelector } from "@/lib/segments/selector";
import { plural } from "@/lib/text/plural";

/** The label values that the changed segments own. */
interface GapNoticeProps {
  before: string[];
  after: string[];
}

/** The default segment's outputs start anew whenever it gains or loses a value. */
export function GapNotice({ before, after }: GapNoticeProps): ReactNode {
  const rules = useRuleSet(DEFAULT_SEGMENT_ID).data?.rules ?? [];
  const count = rules.filter(({ drop }) => !drop).length;
  const values = new Set([...before, ...after]);
  const isSame = [before, after].every((side) => new Set(side).size === values.size);
  if (count === 0 || isSame) return null;
  return (
    <Notice tone="warning">
      This restarts the outputs of the default segment&apos;s {plural(count, "aggregation rule")}.
      Queries on those metrics get a gap, with a warning, where their window spans the change.
    </Notice>
  );
}

export function valuesOf(segment: Segment | undefined): string[] {
  return segment ? parseSegmentSelector(segment.selector).values : [];
}
