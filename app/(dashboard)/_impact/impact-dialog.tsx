import { useMutation, useQueryClient } from "@tanstack/react-query";
import { FlaskConical } from "lucide-react";
import { useRouter } from "next/navigation";
import { useState, type ReactNode } from "react";
import { ApiError } from "@/app/_client/http";
import { useImpact, type RuleChange } from "@/app/_client/impact";
import { startTrial } from "@/app/_client/trials";
import { Button } from "@/app/_ui/button";
import { Dialog } from "@/app/_ui/dialog";
import { Checkbox } from "@/app/_ui/checkbox";
import { Notice, Skeleton } from "@/app/_ui/states";
import type { Rule } from "@/lib/rules/rule";
import { plural } from "@/lib/text/plural";
import { findTrialObstacle, isOnTrial } from "@/lib/trials/trial";
import { ImpactSummary } from "./impact-summary";

export interface Proposal {
  /** A question, such as "Apply 3 recommendations?". */
  title: string;
  /** On the button that saves. */
  action: string;
  change: RuleChange;
  /** `isForced` is the user's word that queries may break. A failure shows in the dialog. */
  save(isForced: boolean): Promise<unknown>;
  /** Called once it is saved or on trial. */
  onSaved?(): void;
}

interface ImpactDialogProps {
  id: number;
  proposal: Proposal;
  onClose(): void;
}

export function ImpactDialog({ id, proposal, onClose }: ImpactDialogProps): ReactNode {
  const client = useQueryClient();
  const router = useRouter();
  const { data: impact, error, refetch } = useImpact(id, proposal.change);
  const [isAccepted, setAccepted] = useState(false);

  const write = useMutation({
    mutationFn: (act: () => Promise<unknown>) => act(),
    onSuccess() {
      onClose();
      proposal.onSaved?.();
    },
    // A query that is new since the check may be what stopped it.
    onError: (failure) => failure instanceof ApiError && failure.status === 409 && refetch(),
    onSettled: () => void client.invalidateQueries(),
  });

  const isUnchecked = error instanceof ApiError && error.status >= 500;
  const brokenCount = impact?.brokenCount ?? 0;
  const needsConsent = isUnchecked || brokenCount > 0;
  const candidate = trialCandidateOf(proposal.change);

  function tryFirst(segment: string, rule: Rule): void {
    const report = `/rules?${new URLSearchParams({ segment, trial: rule.metric })}`;
    write.mutate(() => startTrial(segment, rule), { onSuccess: () => router.push(report) });
  }

  const footer = (
    <>
      {candidate && (
        <Button
          icon={FlaskConical}
          className="mr-auto"
          disabled={!impact || write.isPending}
          onClick={() => tryFirst(candidate.segmentId, candidate.rule)}
        >
          Try first
        </Button>
      )}
      <Button onClick={onClose}>Cancel</Button>
      <Button
        variant={needsConsent ? "danger" : "primary"}
        disabled={needsConsent ? !isAccepted : !impact}
        isBusy={write.isPending}
        onClick={() => write.mutate(() => proposal.save(isAccepted))}
      >
        {proposal.action}
      </Button>
    </>
  );
  return (
    <Dialog
      placement="wide"
      title={proposal.title}
      description="It takes effect at once. You can take a rule back, but what it left out in the meantime was never stored."
      footer={footer}
      onClose={onClose}
    >
      {write.error && <Notice tone="danger">{write.error.message}</Notice>}
      {error && <Notice tone="danger">{error.message}</Notice>}
      {impact && <ImpactSummary impact={impact} />}
      {!impact && !error && (
        <div role="status" aria-label="Checking" className="flex flex-col gap-5">
          <Skeleton className="h-[4.4rem]" />
          <Skeleton className="h-10" />
        </div>
      )}
      {needsConsent && (
        <Checkbox isChecked={isAccepted} onChange={setAccepted}>
          {isUnchecked
            ? "Go ahead without knowing what this breaks"
            : `I accept that this breaks ${plural(brokenCount, "query", "queries")}`}
        </Checkbox>
      )}
    </Dialog>
  );
}

function trialCandidateOf(change: RuleChange): { segmentId: string; rule: Rule } | undefined {
  if (!("swaps" in change) || change.swaps.length !== 1) return undefined;
  const [{ segmentId, from, to: rule }] = change.swaps;
  if (!rule || rule.ingest || isOnTrial(from) || findTrialObstacle(rule)) return undefined;
  return { segmentId, rule };
}
