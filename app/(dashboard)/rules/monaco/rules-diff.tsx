import { useEffect, type ReactNode } from "react";
import { useGovernedMetrics } from "@/app/_client/inventory";
import { DiffEditor } from "@/app/_editor/diff-editor";
import { completeNames, RULES_FILE_SUFFIX } from "./rules-language";

interface RulesDiffProps {
  segmentId: string;
  original: string;
  modified: string;
  onEdit(text: string): void;
}

export default function RulesDiff({ segmentId, ...texts }: RulesDiffProps): ReactNode {
  const metrics = useGovernedMetrics(segmentId);
  useEffect(() => {
    const completion = completeNames(metrics);
    return () => completion.dispose();
  }, [metrics]);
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
