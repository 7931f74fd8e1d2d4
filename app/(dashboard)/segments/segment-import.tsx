import { useState, type ReactNode } from "react";
import { mergeSegments, previewMerge } from "@/app/_client/segment-edits";
import { Badge } from "@/app/_ui/badge";
import { Checkbox } from "@/app/_ui/checkbox";
import { FormDialog } from "@/app/_ui/form-dialog";
import { ImportButton } from "@/app/_ui/import-button";
import { useToast } from "@/app/_ui/toast";
import type { Difference } from "@/lib/changes/change";
import type { Impact } from "@/lib/impact/impact";
import type { Segment } from "@/lib/segments/segment";
import { parseJson } from "@/lib/text/parse-json";
import { plural } from "@/lib/text/plural";
import { ImpactSummary } from "../_impact/impact-summary";
import { GapNotice, valuesOf } from "./gap-notice";
import { ImportList } from "./import-list";

interface Review {
  segments: unknown[];
  differences: Array<Difference<Segment>>;
  impact: Impact;
}

/** Takes a file with one segment or a list of them, such as `segments.json`. */
export function SegmentImport(): ReactNode {
  const toast = useToast();
  const [review, setReview] = useState<Review>();

  async function load(text: string, fileName: string): Promise<void> {
    const segments = [parseJson(text, { uniqueFields: true })].flat();
    const { changes, impact } = await previewMerge(segments);
    if (!impact) return toast({ text: `${fileName} changes no segment.` });
    const differences = changes.flatMap((change) => change.differences) as Review["differences"];
    setReview({ segments, differences, impact });
  }

  return (
    <>
      <ImportButton onText={load} />
      {review && <ReviewDialog {...review} onClose={() => setReview(undefined)} />}
    </>
  );
}

function ReviewDialog(props: Review & { onClose(): void }): ReactNode {
  const { segments, differences, impact, onClose } = props;
  const [isAccepted, setAccepted] = useState(false);
  const isBreaking = impact.brokenCount > 0;
  return (
    <FormDialog
      placement="wide"
      title={`Import ${plural(differences.length, "segment")}?`}
      description="Each is added, or replaces the one of its name. The others stay as they are."
      action="Import"
      isDanger={isBreaking}
      isDisabled={isBreaking && !isAccepted}
      onSubmit={() => mergeSegments(segments, isAccepted)}
      onClose={onClose}
    >
      <ImportList items={differences}>
        {({ name, before, after }) => (
          <>
            <Badge tone={before ? "info" : "accent"}>{before ? "Change" : "Add"}</Badge>
            <span className="font-medium">{name}</span>
            <code className="text-muted">{after?.selector}</code>
          </>
        )}
      </ImportList>
      <GapNotice
        before={differences.flatMap(({ before }) => valuesOf(before))}
        after={differences.flatMap(({ after }) => valuesOf(after))}
      />
      {impact.metricCount > 0 && <ImpactSummary impact={impact} />}
      {isBreaking && (
        <Checkbox isChecked={isAccepted} onChange={setAccepted}>
          I accept that this breaks {plural(impact.brokenCount, "query", "queries")}
        </Checkbox>
      )}
    </FormDialog>
  );
}
