import { useState, type ReactNode } from "react";
import { ApiError } from "@/app/_client/http";
import { changeSegment, createSegment, useSegmentPreview } from "@/app/_client/segment-edits";
import { useSettled } from "@/app/_client/settled";
import { Checkbox } from "@/app/_ui/checkbox";
import { TextField } from "@/app/_ui/field";
import { FormDialog } from "@/app/_ui/form-dialog";
import { formatCount } from "@/app/_ui/format";
import { Notice, Skeleton } from "@/app/_ui/states";
import { useToast } from "@/app/_ui/toast";
import type { Impact } from "@/lib/impact/impact";
import type { SegmentPreview } from "@/lib/segments/overview";
import type { Segment } from "@/lib/segments/segment";
import { plural } from "@/lib/text/plural";
import { ImpactSummary } from "../_impact/impact-summary";
import { GapNotice, valuesOf } from "./gap-notice";

const SHOWN_VALUES = 30;

/** The segment to change, if any, and what the fields start with in place of its own. */
export interface SegmentOpening {
  segment?: Segment;
  name?: string;
  selector?: string;
}

interface SegmentFormProps {
  /** The label that the segments use, if there are any. */
  label: string | null;
  opening: SegmentOpening;
  onClose(): void;
}

export function SegmentForm({ label, opening, onClose }: SegmentFormProps): ReactNode {
  const { segment } = opening;
  const toast = useToast();
  const [name, setName] = useState(opening.name ?? segment?.name ?? "");
  const [selector, setSelector] = useState(opening.selector ?? segment?.selector ?? "");
  // So that a new segment's series keep the rules that they have.
  const [fallsBack, setFallsBack] = useState(segment?.fallback_to_default ?? true);
  const [accepted, setAccepted] = useState<Impact | Error>();

  const settled = useSettled(selector);
  const preview = useSegmentPreview(segment?.id ?? "", {
    // The name bears on nothing that is previewed, so typing it asks for nothing.
    name: segment?.name ?? "(new)",
    selector: settled,
    fallback_to_default: fallsBack,
  });
  const isEmpty = settled.trim() === "";
  const isCurrent = settled === selector && !isEmpty && !preview.isPlaceholderData;
  const isUnchecked = preview.error instanceof ApiError && preview.error.status >= 500;
  const impact = preview.error || isEmpty ? undefined : preview.data?.impact;
  const risk = isUnchecked ? preview.error : impact?.brokenCount ? impact : undefined;

  async function save(): Promise<void> {
    const fields = { name: name.trim(), selector, fallback_to_default: fallsBack };
    await (segment ? changeSegment(segment.id, fields) : createSegment(fields));
    toast({ text: `${segment ? "Saved" : "Added"} the segment ${fields.name}.` });
  }

  return (
    <FormDialog
      placement="wide"
      title={segment ? `Edit ${segment.name}` : "New segment"}
      description="A segment owns the series that have one of its values of a label."
      action={segment ? "Save" : "Create segment"}
      isDanger={Boolean(risk)}
      isDisabled={!isCurrent || (risk ? accepted !== risk : !impact)}
      onSubmit={save}
      onClose={onClose}
    >
      <TextField label="Name" placeholder="billing" required value={name} onChange={setName} />
      <TextField
        label="Selector"
        className="font-mono text-xs"
        placeholder={`{${label ?? "team"}=~"billing|billing-dev"}`}
        hint="One value with =, or a list of them with =~. All segments use the same label."
        required
        value={selector}
        onChange={setSelector}
      />
      <Checkbox isChecked={fallsBack} onChange={setFallsBack}>
        Fall back to the default segment&apos;s rules and exemptions
      </Checkbox>
      {!isEmpty && (
        <div className={`flex flex-col gap-4 transition-opacity ${isCurrent ? "" : "opacity-60"}`}>
          {preview.error && (
            <Notice tone="warning">
              {preview.error.message.replace(/^The segment "\(new\)": s/, "S")}
            </Notice>
          )}
          {!preview.error &&
            (preview.data ? <Matches preview={preview.data} /> : <Skeleton className="h-20" />)}
          {!preview.error && preview.data && (
            <GapNotice
              before={valuesOf(segment)}
              after={preview.data.values.map(({ value }) => value)}
            />
          )}
          {impact && impact.metricCount > 0 && <ImpactSummary impact={impact} />}
        </div>
      )}
      {risk && (
        <Checkbox
          isChecked={accepted === risk}
          onChange={(isChecked) => setAccepted(isChecked ? risk : undefined)}
        >
          {impact
            ? `I accept that this breaks ${plural(impact.brokenCount, "query", "queries")}`
            : "Go ahead without knowing what this breaks"}
        </Checkbox>
      )}
    </FormDialog>
  );
}

function Matches({ preview: { values, impact } }: { preview: SegmentPreview }): ReactNode {
  const total = values.reduce((sum, { series }) => sum + series, 0);
  return (
    <div role="status" className="rounded-lg border bg-canvas p-4">
      <p>
        <span className="font-medium">
          Matches {plural(total, "active series", "active series")}.
        </span>
        {total > 0 && impact.metricCount === 0 && (
          <span className="text-muted"> Their rules stay the same.</span>
        )}
      </p>
      <ul className="mt-2 flex flex-wrap gap-1.5 text-xs">
        {values.slice(0, SHOWN_VALUES).map(({ value, series }) => (
          <li key={value} className="flex max-w-full gap-2 rounded border bg-surface px-1.5 py-0.5">
            <code className="truncate">{value}</code>
            <span className={series > 0 ? "text-muted tabular-nums" : "text-warning"}>
              {series > 0 ? formatCount(series) : "none"}
            </span>
          </li>
        ))}
        {values.length > SHOWN_VALUES && (
          <li className="py-0.5 text-muted">and {plural(values.length - SHOWN_VALUES, "other")}</li>
        )}
      </ul>
    </div>
  );
}
