import { useQueryClient } from "@tanstack/react-query";
import { createContext, useCallback, useContext, useState, type ReactNode } from "react";
import { saveSwaps } from "@/app/_client/rules";
import { useToast } from "@/app/_ui/toast";
import type { RuleSwap } from "@/lib/rules/rule-edits";
import { ImpactDialog, type Proposal } from "./impact-dialog";

const Propose = createContext<(proposal: Proposal) => void>(() => {});

/** Shows what a change of rules would do, and saves it once the user agrees. */
export function usePropose(): (proposal: Proposal) => void {
  return useContext(Propose);
}

export interface SwapWording extends Pick<Proposal, "title" | "action" | "onSaved"> {
  /** Shown once it is saved, beside Undo. */
  doneText: string;
}

/** Like `usePropose`, for single rules. It offers to undo them, and for one rule, a trial. */
export function useProposeSwaps(): (swaps: RuleSwap[], wording: SwapWording) => void {
  const propose = usePropose();
  const client = useQueryClient();
  const toast = useToast();

  async function undo(reversed: RuleSwap[]): Promise<void> {
    await saveSwaps(reversed, true).then(
      () => toast({ text: "The rules are as they were." }),
      (error: Error) => toast({ text: error.message, isError: true }),
    );
    await client.invalidateQueries();
  }

  return (swaps, { doneText, ...wording }) =>
    propose({
      ...wording,
      change: { swaps },
      async save(isForced) {
        const reversed = await saveSwaps(swaps, isForced);
        toast({
          text: doneText,
          undo: reversed.length > 0 ? () => void undo(reversed) : undefined,
        });
      },
    });
}

export function ProposalProvider({ children }: { children: ReactNode }): ReactNode {
  const [shown, setShown] = useState<{ id: number; proposal: Proposal }>();
  const propose = useCallback(
    (proposal: Proposal) => setShown({ id: performance.now(), proposal }),
    [],
  );
  return (
    <Propose value={propose}>
      {children}
      {shown && <ImpactDialog key={shown.id} {...shown} onClose={() => setShown(undefined)} />}
    </Propose>
  );
}
