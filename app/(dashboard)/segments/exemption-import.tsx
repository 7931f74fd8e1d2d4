import { useState, type ReactNode } from "react";
import { createExemptions, listExemptions } from "@/app/_client/exemptions";
import { FormDialog } from "@/app/_ui/form-dialog";
import { ImportButton } from "@/app/_ui/import-button";
import { useToast } from "@/app/_ui/toast";
import { keptLabelsOf, parseExemptions, withoutKnown } from "@/lib/recommendations/exemption";
import type { ExemptionDraft } from "@/lib/recommendations/exemption";
import { spellMetric } from "@/lib/rules/rule";
import { parseJson } from "@/lib/text/parse-json";
import { plural } from "@/lib/text/plural";
import { ImportList } from "./import-list";

interface Review {
  drafts: ExemptionDraft[];
  skippedCount: number;
}

/** Takes a file with one exemption or a list of them. */
export function ExemptionImport({ segmentId }: { segmentId: string }): ReactNode {
  const toast = useToast();
  const [review, setReview] = useState<Review>();

  async function load(text: string, fileName: string): Promise<void> {
    const found = parseExemptions(parseJson(text, { uniqueFields: true }));
    if (found.length === 0) throw new Error("it holds no exemption");
    const drafts = withoutKnown(found, await listExemptions(segmentId), Date.now());
    if (drafts.length > 0) setReview({ drafts, skippedCount: found.length - drafts.length });
    else toast({ text: `The segment already has every exemption in ${fileName}.` });
  }

  return (
    <>
      <ImportButton size="small" onText={load} />
      {review && (
        <FormDialog
          placement="wide"
          title={`Import ${plural(review.drafts.length, "exemption")}?`}
          description="Each is added beside those that the segment has."
          action="Import"
          onSubmit={() => createExemptions(segmentId, review.drafts)}
          onClose={() => setReview(undefined)}
        >
          <ImportList items={review.drafts}>
            {(draft) => (
              <>
                <code className="font-medium">{spellMetric(draft)}</code>
                <span>keeps {keptLabelsOf(draft).join(", ") || "every label"}</span>
                <span className="text-muted">{draft.reason}</span>
              </>
            )}
          </ImportList>
          {review.skippedCount > 0 && (
            <p className="text-muted">
              Skips {plural(review.skippedCount, "exemption")} that the segment already has or the
              file repeats.
            </p>
          )}
        </FormDialog>
      )}
    </>
  );
}
