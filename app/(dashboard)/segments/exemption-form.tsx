import { useState, type ReactNode } from "react";
import { createExemptions, replaceExemption } from "@/app/_client/exemptions";
import { useGovernedMetrics } from "@/app/_client/inventory";
import { Checkbox } from "@/app/_ui/checkbox";
import { FieldGroup, TextField } from "@/app/_ui/field";
import { Switch } from "@/app/_ui/fields";
import { FormDialog } from "@/app/_ui/form-dialog";
import { formatDay } from "@/app/_ui/format";
import { keptLabelsOf } from "@/lib/recommendations/exemption";
import type { ExemptionDraft, StoredExemption } from "@/lib/recommendations/exemption";
import { MATCH_TYPES, spellMetric, type MatchType } from "@/lib/rules/rule";
import { splitNames } from "@/lib/text/split-names";

const MATCH_OPTIONS = MATCH_TYPES.map((value) => ({ value, label: value }));

interface ExemptionFormProps {
  segmentId: string;
  /** The one to change. Without it, the form adds one. */
  exemption?: StoredExemption;
  onClose(): void;
}

export function ExemptionForm({ segmentId, exemption, onClose }: ExemptionFormProps): ReactNode {
  const metrics = useGovernedMetrics(segmentId);
  const [metric, setMetric] = useState(exemption?.metric ?? "");
  const [matchType, setMatchType] = useState<MatchType>(exemption?.match_type || "exact");
  const [labels, setLabels] = useState(exemption ? keptLabelsOf(exemption).join(", ") : "");
  const [reason, setReason] = useState(exemption?.reason ?? "");
  const [duration, setDuration] = useState("");
  const expiresAtMs = Date.parse(exemption?.expires_at ?? "");
  const [keepsExpiry, setKeepsExpiry] = useState(expiresAtMs > 0);

  const name = metric.trim();
  const keptLabels = splitNames(labels);
  const draft: ExemptionDraft = {
    ...(name && { metric: name, match_type: matchType }),
    ...(keptLabels.length > 0 ? { keep_labels: keptLabels } : { disable_recommendations: true }),
    reason: reason || undefined,
    managed_by: exemption?.managed_by,
    // An interval counts from each save, so the time that it gave stands in for it.
    ...(keepsExpiry
      ? { expires_at: exemption?.expires_at }
      : { active_interval: duration.trim() || undefined }),
  };
  // Through the API, one can turn off the recommendations of a whole segment.
  const wasBlanket = exemption && !exemption.metric && keptLabelsOf(exemption).length === 0;

  return (
    <FormDialog
      placement="wide"
      title={exemption ? `Edit the exemption for ${spellMetric(exemption)}` : "New exemption"}
      description="It steers the recommendations, and changes no rule by itself."
      action={exemption ? "Save" : "Exempt"}
      isDisabled={!name && keptLabels.length === 0 && !wasBlanket}
      onSubmit={() =>
        exemption
          ? replaceExemption(segmentId, exemption.id, draft)
          : createExemptions(segmentId, [draft])
      }
      onClose={onClose}
    >
      <div className="flex flex-col gap-3 sm:flex-row">
        <TextField
          label="Metric"
          placeholder="Every metric"
          suggestions={metrics.map((each) => each.name)}
          value={metric}
          onChange={setMetric}
        />
        <FieldGroup label="Match">
          <Switch
            label="Match type"
            options={MATCH_OPTIONS}
            value={matchType}
            onChange={setMatchType}
          />
        </FieldGroup>
      </div>
      <TextField
        label="Labels to keep"
        placeholder="Every label"
        hint="Between commas."
        value={labels}
        onChange={setLabels}
      />
      <TextField label="Reason" placeholder="Optional" value={reason} onChange={setReason} />
      {expiresAtMs > 0 && (
        <Checkbox isChecked={keepsExpiry} onChange={setKeepsExpiry}>
          Keep its expiry, on {formatDay(expiresAtMs)}
        </Checkbox>
      )}
      {!keepsExpiry && (
        <TextField
          label="For how long"
          placeholder="For good"
          hint="A duration from now, such as 30d."
          value={duration}
          onChange={setDuration}
        />
      )}
    </FormDialog>
  );
}
