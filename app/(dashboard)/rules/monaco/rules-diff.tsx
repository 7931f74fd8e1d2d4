import { useEffect, type ReactNode } from "react";
import { useMetrics } from "@/app/_client/inventory";
import { DiffEditor } from "@/app/_editor/diff-editor";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import { completeNames, RULES_FILE_SUFFIX } from "./rules-language";

interface RulesDiffProps {
  segmentId: string;
  original: string;
  modified: string;
  onEdit(text: string): void;
}

export default function RulesDiff({ segmentId, ...texts }: RulesDiffProps): ReactNode {
  // The default segment's rules also serve the segments that fall back to them.
  const { data: metrics } = useMetrics(segmentId === DEFAULT_SEGMENT_ID ? "" : segmentId);
  useEffect(() => completeNames(metrics ?? []).dispose, [metrics]);
  return (
    <DiffEditor
      language="json"
      fileSuffix={RULES_FILE_SUFFIX}
      originalLabel="Current rules"
      modifiedLabel="Rules to save"
      {...texts}
    />
  );
}
