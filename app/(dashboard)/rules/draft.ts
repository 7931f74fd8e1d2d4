import { useEffect, useState } from "react";
import { isUserError } from "@/lib/errors/user-error";
import type { RuleSet } from "@/lib/rules/edition";
import { parseRules } from "@/lib/rules/parse-rules";
import type { Rule } from "@/lib/rules/rule";
import { parseJson } from "@/lib/text/parse-json";

/** Text to save, and the version of the rules that its author started from. */
export interface Draft {
  text: string;
  base: RuleSet;
}

export type DraftState = [draft: Draft | undefined, setDraft: (draft: Draft | undefined) => void];

/** By segment id. They outlive the page, so a look at another one loses no edit. */
const drafts = new Map<string, Draft>();

function warnOfUnsavedDrafts(event: BeforeUnloadEvent): void {
  if (drafts.size > 0) event.preventDefault();
}

/** For a component that stays with one segment. */
export function useDraft(segmentId: string): DraftState {
  const [draft, setDraft] = useState(drafts.get(segmentId));
  useEffect(() => addEventListener("beforeunload", warnOfUnsavedDrafts), []);
  function change(next: Draft | undefined): void {
    if (next) drafts.set(segmentId, next);
    else drafts.delete(segmentId);
    setDraft(next);
  }
  return [draft, change];
}

/** Undefined while the text is not a valid rule set. */
export function rulesIn(text: string): Rule[] | undefined {
  try {
    return parseRules(parseJson(text, { uniqueFields: true }));
  } catch (error) {
    if (isUserError(error)) return undefined;
    throw error;
  }
}
