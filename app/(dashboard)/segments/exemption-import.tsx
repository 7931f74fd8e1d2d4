import { useState, type ReactNode } from "react";
import { createExemptions } from "@/app/_client/exemptions";
import { FormDialog } from "@/app/_ui/form-dialog";
import { ImportButton } from "@/app/_ui/import-button";
import { keptLabelsOf, parseExemptions } from "@/lib/recommendations/exemption";
import type { ExemptionDraft } from "@/lib/recommendations/exemption";
import { spellMetric } from "@/lib/rules/rule";
import { parseJson } from "@/lib/text/parse-json";
import { plural } from "@/lib/text/plural";
import { ImportList } from "./import-list";

/** Takes a file with one exemption or a list of them. */
export function ExemptionImport({ segmentId }: { segmentId: string }): ReactNode {
  const [drafts, setDrafts] = useState<ExemptionDraft[]>();

  function load(text: string): void {
    const found = parseExemptions(parseJson(text, { uniqueFields: true }));
    if (found.length === 0) throw new Error("it holds no exemption");
    setDrafts(found);
  }

  return (
    <>
      <ImportButton size="small" onText={load} />
      {drafts && (
        <FormDialog
          placement="wide"
          title={`Import ${plural(drafts.length, "exemption")}?`}
          description="Each is added beside those that the segment has."
          action="Import"
          onSubmit={() => createExemptions(segmentId, drafts)}
          onClose={() => setDrafts(undefined)}
        >
          <ImportList items={drafts}>
            {(draft) => (
              <>
                <code className="font-medium">{spellMetric(draft)}</code>
                <span>keeps {keptLabelsOf(draft).join(", ") || "every label"}</span>
                <span className="text-muted">{draft.reason}</span>
              </>
            )}
          </ImportList>
        </FormDialog>
      )}
    </>
  );
}
