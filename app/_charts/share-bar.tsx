import type { ReactNode } from "react";
import { formatShare } from "@/app/_ui/format";

interface ShareBarProps {
  part: number;
  whole: number;
  /** The part that fills the bar. */
  scale: number;
}

export function ShareBar({ part, whole, scale }: ShareBarProps): ReactNode {
  return (
    <div className="grid grid-cols-[1fr_2.25rem] items-center gap-1 text-right text-xs text-muted tabular-nums">
      <div
        className="h-1.5 min-w-0.5 rounded-full bg-accent"
        style={{ width: `${(100 * part) / scale}%` }}
      />
      {formatShare(part, whole)}
    </div>
  );
}
