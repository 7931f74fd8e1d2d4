import { useState, type ReactNode } from "react";
import { createExemptions } from "@/app/_client/exemptions";
import { TextField } from "@/app/_ui/field";
import { FormDialog } from "@/app/_ui/form-dialog";
import { useToast } from "@/app/_ui/toast";
import type { ExemptionDraft } from "@/lib/recommendations/exemption";
import type { Verdict } from "@/lib/recommendations/recommendation";

interface ExemptDialogProps {
  verdict: Verdict;
  /** Undefined for the whole metric. */
  label: string | undefined;
  onClose(): void;
}

export function ExemptDialog({ verdict, label, onClose }: ExemptDialogProps): ReactNode {
  const { metric, segmentId } = verdict;
  const toast = useToast();
  const [reason, setReason] = useState("");
  const [duration, setDuration] = useState("");
  const subject = label ? `the label ${label} of ${metric}` : metric;

  const exemption: ExemptionDraft = {
    metric,
    ...(label ? { keep_labels: [label] } : { disable_recommendations: true }),
    ...(reason && { reason }),
    ...(duration && { active_interval: duration.trim() }),
  };

  async function save(): Promise<void> {
    await createExemptions(segmentId, [exemption]);
    toast({ text: `Exempted ${subject}.` });
  }

  return (
    <FormDialog
      title={`Exempt ${subject}?`}
      description={
        label
          ? "No recommendation will drop it. A rule that does so now gets an update to apply."
          : "It gets no more recommendations. A rule that it has stays as it is."
      }
      action="Exempt"
      onSubmit={save}
      onClose={onClose}
    >
      <TextField label="Reason" placeholder="Optional" value={reason} onChange={setReason} />
      <TextField
        label="For how long"
        hint="A duration such as 30d. Without one, it never expires."
        value={duration}
        onChange={setDuration}
      />
    </FormDialog>
  );
}
