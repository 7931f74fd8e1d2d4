import type { ReactNode } from "react";
import { Button } from "@/app/_ui/button";
import { Notice } from "@/app/_ui/states";
import { listDifferences, mergeRules } from "@/lib/rules/differences";
import type { RuleSet } from "@/lib/rules/edition";
import { formatRules } from "@/lib/rules/format-rules";
import type { Rule } from "@/lib/rules/rule";
import { DifferenceList } from "./difference-list";
import type { Draft } from "./draft";

interface ConflictNoticeProps {
  draft: Draft;
  /** The draft's rules, if its text is valid. */
  edited: Rule[] | undefined;
  theirs: RuleSet;
  onResolve(draft: Draft): void;
}

export function ConflictNotice({
  draft,
  edited,
  theirs,
  onResolve,
}: ConflictNoticeProps): ReactNode {
  const differences = listDifferences(draft.base.rules, theirs.rules);

  function merge(mine: Rule[]): void {
    onResolve({
      text: formatRules(mergeRules(draft.base.rules, mine, theirs.rules)),
      base: theirs,
    });
  }

  return (
    <section aria-label="Conflict" className="flex flex-col gap-3 border-b p-4">
      <Notice tone="warning">
        Someone else saved first. Their rules are now on the left, and your edit is kept on the
        right. Merging brings in their change; where you both changed a rule, yours stays.
      </Notice>
      {differences.length > 0 && (
        <DifferenceList label="Their change" differences={differences} className="max-h-48" />
      )}
      <div className="flex flex-wrap gap-2">
        <Button variant="primary" disabled={!edited} onClick={() => edited && merge(edited)}>
          Merge their change
        </Button>
        <Button onClick={() => onResolve({ ...draft, base: theirs })}>Keep only mine</Button>
      </div>
    </section>
  );
}
