import { useMutation, useQueryClient } from "@tanstack/react-query";
import dynamic from "next/dynamic";
import { useMemo, useState, type ReactNode } from "react";
import { ApiError } from "@/app/_client/http";
import { useRecommendations } from "@/app/_client/recommendations";
import { saveRuleSet } from "@/app/_client/rules";
import { inSegment } from "@/app/_client/segments";
import { Button } from "@/app/_ui/button";
import { Card } from "@/app/_ui/card";
import { Switch } from "@/app/_ui/fields";
import { Notice, Skeleton } from "@/app/_ui/states";
import { useToast } from "@/app/_ui/toast";
import { toPlainRules } from "@/lib/recommendations/wire";
import type { RuleSet } from "@/lib/rules/edition";
import { formatRules, orderLike } from "@/lib/rules/format-rules";

const DiffEditor = dynamic(() => import("./monaco/rules-diff"), {
  ssr: false,
  loading: () => <Skeleton className="size-full rounded-none" />,
});

const STARTS = [
  { value: "recommended", label: "Recommended" },
  { value: "current", label: "Current" },
] as const;

const CONFLICT =
  "Someone else saved first. Their rules are now on the left, and your edit is kept on the right. Save again to replace theirs.";

/** Text to save, and the version of the rules that its author has seen. */
interface Draft {
  text: string;
  etag: string;
}

export function RuleEditor({
  segmentId,
  ruleSet,
}: {
  segmentId: string;
  ruleSet: RuleSet;
}): ReactNode {
  const client = useQueryClient();
  const toast = useToast();
  const [start, setStart] = useState<(typeof STARTS)[number]["value"]>("recommended");
  const [draft, setDraft] = useState<Draft>();

  const current = useMemo(() => formatRules(ruleSet.rules), [ruleSet]);
  const recommended = useRecommendedText(segmentId, ruleSet);
  const text = draft?.text ?? (start === "recommended" ? recommended : undefined) ?? current;

  const save = useMutation({
    mutationFn: (saved: Draft) => saveRuleSet(segmentId, saved.text, saved.etag),
    onError: (_error, saved) => setDraft(saved),
    async onSettled(newEtag) {
      await client.invalidateQueries();
      if (!newEtag) return;
      setDraft(undefined);
      toast({ text: "The rules are saved and in force." });
    },
  });
  const hasConflict = save.error instanceof ApiError && save.error.status === 412;
  const etag = draft && !hasConflict ? draft.etag : ruleSet.etag;

  function discard(): void {
    setDraft(undefined);
    save.reset();
  }

  const actions = (
    <>
      {draft ? (
        <Button variant="ghost" onClick={discard}>
          Discard edits
        </Button>
      ) : (
        <>
          <span className="text-xs text-muted">Start from</span>
          <Switch label="Start from" options={STARTS} value={start} onChange={setStart} />
        </>
      )}
      <Button
        variant="primary"
        disabled={text === current}
        isBusy={save.isPending}
        onClick={() => save.mutate({ text, etag })}
      >
        Save rules
      </Button>
    </>
  );
  return (
    <Card title="Editor" note="The rules in force, against those to save" actions={actions}>
      {save.error && (
        <div className="border-b p-3">
          <Notice tone={hasConflict ? "warning" : "danger"}>
            {hasConflict ? CONFLICT : save.error.message}
          </Notice>
        </div>
      )}
      <div className="h-[max(20rem,52dvh)]">
        <DiffEditor
          segmentId={segmentId}
          original={current}
          modified={text}
          onEdit={(edited) => setDraft({ text: edited, etag })}
        />
      </div>
    </Card>
  );
}

/** Undefined unless the verdicts are on these very rules; older ones would undo a change. */
function useRecommendedText(segmentId: string, { rules }: RuleSet): string | undefined {
  const { data } = useRecommendations();
  return useMemo(() => {
    const verdicts = inSegment(data?.verdicts ?? [], segmentId);
    const judged = verdicts.flatMap(({ currentRule }) => currentRule ?? []);
    if (!data?.run || formatRules(orderLike(rules, judged)) !== formatRules(rules))
      return undefined;
    return formatRules(orderLike(rules, toPlainRules(verdicts)));
  }, [data, segmentId, rules]);
}
