import dynamic from "next/dynamic";
import { useDeferredValue, useMemo, type ReactNode } from "react";
import { ApiError } from "@/app/_client/http";
import { useRecommendations } from "@/app/_client/recommendations";
import { saveRuleSet } from "@/app/_client/rules";
import { inSegment } from "@/app/_client/segments";
import { useUrlChoice } from "@/app/_client/url-state";
import { Button } from "@/app/_ui/button";
import { Card } from "@/app/_ui/card";
import { Switch } from "@/app/_ui/fields";
import { Skeleton } from "@/app/_ui/states";
import { useToast } from "@/app/_ui/toast";
import { toPlainRules } from "@/lib/recommendations/wire";
import { listDifferences } from "@/lib/rules/differences";
import type { RuleSet } from "@/lib/rules/edition";
import { formatRules, orderLike } from "@/lib/rules/format-rules";
import type { Rule } from "@/lib/rules/rule";
import { usePropose } from "../_impact/proposals";
import { ChangePicker } from "./change-picker";
import { ConflictNotice } from "./conflict-notice";
import { rulesIn, type DraftState } from "./draft";

const RulesDiff = dynamic(() => import("./monaco/rules-diff"), {
  ssr: false,
  loading: () => <Skeleton className="size-full rounded-none" />,
});

const STARTS = [
  { value: "recommended", label: "Recommended" },
  { value: "current", label: "Current" },
] as const;

interface RuleEditorProps {
  segmentId: string;
  ruleSet: RuleSet;
  draftState: DraftState;
}

export function RuleEditor({ segmentId, ruleSet, draftState }: RuleEditorProps): ReactNode {
  const [draft, setDraft] = draftState;
  const [start, setStart] = useUrlChoice("start", ["recommended", "current"]);
  const propose = usePropose();
  const toast = useToast();

  const recommended = useRecommendedRules(segmentId, ruleSet);
  const startRules = (start === "recommended" && recommended) || ruleSet.rules;
  const current = useMemo(() => formatRules(ruleSet.rules), [ruleSet]);
  const startText = useMemo(() => formatRules(startRules), [startRules]);
  const text = draft?.text ?? startText;
  const settledText = useDeferredValue(text);
  const edited = useMemo(() => rulesIn(settledText), [settledText]);

  const base = draft?.base ?? ruleSet;
  const hasConflict = base.etag !== ruleSet.etag;
  const edit = (changed: string): void => setDraft({ text: changed, base });

  async function save(): Promise<void> {
    // If somebody else has saved first, this is the text that must not be lost.
    edit(text);
    try {
      await saveRuleSet(segmentId, text, base.etag);
    } catch (error) {
      // The conflict shows here as soon as their rules are read.
      if (error instanceof ApiError && error.status === 412) return;
      throw error;
    }
    setDraft(undefined);
    toast({ text: "The rules are saved and in force." });
  }

  function review(): void {
    propose({ title: "Save the rules?", action: "Save", change: { segmentId, text }, save });
  }

  const actions = (
    <>
      {draft ? (
        <Button variant="ghost" onClick={() => setDraft(undefined)}>
          Discard edits
        </Button>
      ) : (
        <>
          <span className="text-xs text-muted">Start from</span>
          <Switch label="Start from" options={STARTS} value={start} onChange={setStart} />
        </>
      )}
      <Button variant="primary" disabled={text === current || hasConflict} onClick={review}>
        Save rules
      </Button>
    </>
  );
  return (
    <Card title="Editor" note="The rules in force, against those to save" actions={actions}>
      {draft && hasConflict && (
        <ConflictNotice draft={draft} edited={edited} theirs={ruleSet} onResolve={setDraft} />
      )}
      <div className="grid xl:grid-cols-[1fr_19rem]">
        <div className="h-[max(20rem,48dvh)] min-w-0">
          <RulesDiff segmentId={segmentId} original={current} modified={text} onEdit={edit} />
        </div>
        <ChangePicker
          current={ruleSet.rules}
          edited={edited}
          onChange={(rules) => edit(formatRules(rules))}
        />
      </div>
    </Card>
  );
}

/** Undefined unless the verdicts are on these very rules; older ones would undo a change. */
function useRecommendedRules(segmentId: string, { rules }: RuleSet): Rule[] | undefined {
  const { data } = useRecommendations();
  return useMemo(() => {
    const verdicts = inSegment(data?.verdicts ?? [], segmentId);
    const judged = verdicts.flatMap(({ currentRule }) => currentRule ?? []);
    if (!data?.run || listDifferences(rules, judged).length > 0) return undefined;
    return orderLike(rules, toPlainRules(verdicts));
  }, [data, segmentId, rules]);
}
