import { useMutation, useQueryClient } from "@tanstack/react-query";
import { useId, useState, type ReactNode } from "react";
import { postJson } from "@/app/_client/http";
import { Button } from "@/app/_ui/button";
import { Dialog } from "@/app/_ui/dialog";
import { TextField } from "@/app/_ui/field";
import { Notice } from "@/app/_ui/states";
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
  const client = useQueryClient();
  const toast = useToast();
  const formId = useId();
  const [reason, setReason] = useState("");
  const [duration, setDuration] = useState("");
  const subject = label ? `the label ${label} of ${metric}` : metric;

  const exemption: ExemptionDraft = {
    metric,
    ...(label ? { keep_labels: [label] } : { disable_recommendations: true }),
    ...(reason && { reason }),
    ...(duration && { active_interval: duration }),
  };
  const save = useMutation({
    async mutationFn() {
      const query = new URLSearchParams({ segment: segmentId });
      await postJson(`/v1/recommendations/exemptions?${query}`, exemption);
      await client.invalidateQueries();
    },
    onSuccess() {
      toast({ text: `Exempted ${subject}.` });
      onClose();
    },
  });

  return (
    <Dialog
      title={`Exempt ${subject}?`}
      description={
        label
          ? "No recommendation will drop it. A rule that does so now gets an update to apply."
          : "It gets no more recommendations. A rule that it has stays as it is."
      }
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" form={formId} variant="primary" isBusy={save.isPending}>
            Exempt
          </Button>
        </>
      }
    >
      {save.error && <Notice tone="danger">{save.error.message}</Notice>}
      <form
        id={formId}
        className="flex flex-col gap-4"
        onSubmit={(event) => {
          event.preventDefault();
          save.mutate();
        }}
      >
        <TextField label="Reason" placeholder="Optional" value={reason} onChange={setReason} />
        <TextField
          label="For how long"
          hint="A duration such as 30d. Without one, it never expires."
          value={duration}
          onChange={setDuration}
        />
      </form>
    </Dialog>
  );
}
