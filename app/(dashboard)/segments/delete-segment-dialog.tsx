import { useRouter } from "next/navigation";
import { useState, type ReactNode } from "react";
import { useExemptions } from "@/app/_client/exemptions";
import { deleteSegment, useSegmentPreview } from "@/app/_client/segment-edits";
import { Checkbox } from "@/app/_ui/checkbox";
import { FormDialog } from "@/app/_ui/form-dialog";
import { Notice, Skeleton } from "@/app/_ui/states";
import { useToast } from "@/app/_ui/toast";
import type { SegmentSummary } from "@/lib/segments/overview";
import { plural } from "@/lib/text/plural";
import { ImpactSummary } from "../_impact/impact-summary";
import { GapNotice } from "./gap-notice";

export function DeleteSegmentDialog({
  segment,
  onClose,
}: {
  segment: SegmentSummary;
  onClose(): void;
}): ReactNode {
  const { id, name, definition, ruleCount } = segment;
  const router = useRouter();
  const toast = useToast();
  const [isAccepted, setAccepted] = useState(false);
  const exemptionCount = useExemptions(id).data?.length ?? 0;
  // Without rules of its own, falling back does to its series just what deleting it does.
  const preview = useSegmentPreview(id, {
    name,
    selector: definition?.selector ?? "",
    fallback_to_default: true,
  });
  const impact = preview.data?.impact;
  const needsConsent = Boolean(preview.error || impact?.brokenCount);
  const belongings = [
    ...(ruleCount > 0 ? [plural(ruleCount, "rule")] : []),
    ...(exemptionCount > 0 ? [plural(exemptionCount, "exemption")] : []),
  ];

  async function remove(): Promise<void> {
    await deleteSegment(id);
    toast({ text: `Deleted the segment ${name}.` });
    router.replace("/segments");
  }

  return (
    <FormDialog
      placement="wide"
      title={`Delete ${name}?`}
      description="Its series go back to the default segment, and follow the rules there."
      action="Delete"
      isDanger
      isDisabled={belongings.length > 0 || (needsConsent ? !isAccepted : !impact)}
      onSubmit={remove}
      onClose={onClose}
    >
      {belongings.length > 0 ? (
        <Notice tone="warning">It still has {belongings.join(" and ")}. Remove those first.</Notice>
      ) : (
        <>
          {preview.isPending && <Skeleton className="h-5" />}
          {preview.error && <Notice tone="warning">{preview.error.message}</Notice>}
          <GapNotice before={segment.values} after={[]} />
          {impact &&
            (impact.metricCount > 0 ? (
              <ImpactSummary impact={impact} />
            ) : (
              <p>No series gets another rule by this.</p>
            ))}
          {needsConsent && (
            <Checkbox isChecked={isAccepted} onChange={setAccepted}>
              {impact
                ? `I accept that this breaks ${plural(impact.brokenCount, "query", "queries")}`
                : "Go ahead without knowing what this breaks"}
            </Checkbox>
          )}
        </>
      )}
    </FormDialog>
  );
}
