import type { ReactNode } from "react";
import { BeforeAfter, Change, ReductionBar } from "@/app/_charts/reduction";
import { totalSavingOf } from "@/app/_client/recommendations";
import { Button } from "@/app/_ui/button";
import { Dialog } from "@/app/_ui/dialog";
import type { Verdict } from "@/lib/recommendations/recommendation";
import { plural } from "@/lib/text/plural";

interface ApplyAllDialogProps {
  verdicts: Verdict[];
  onApply(): void;
  onClose(): void;
}

export function ApplyAllDialog({ verdicts, onApply, onClose }: ApplyAllDialogProps): ReactNode {
  const before = verdicts.reduce((sum, { series }) => sum + series.storedNow, 0);
  const counts = { before, after: before - totalSavingOf(verdicts) };

  function confirm(): void {
    onApply();
    onClose();
  }

  return (
    <Dialog
      title={`Apply ${plural(verdicts.length, "recommendation")}?`}
      description="They take effect at once. You can take a rule back, but the labels that it dropped in the meantime were never stored."
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="primary" onClick={confirm}>
            Apply
          </Button>
        </>
      }
    >
      <div className="rounded-lg border p-4">
        <div className="mb-2.5 flex items-center gap-3">
          <span className="mr-auto font-medium">Series stored</span>
          <BeforeAfter {...counts} />
          <Change {...counts} />
        </div>
        <ReductionBar {...counts} />
      </div>
    </Dialog>
  );
}
