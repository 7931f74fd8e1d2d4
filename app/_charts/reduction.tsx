import { ArrowRight } from "lucide-react";
import type { ReactNode } from "react";
import { formatCount, formatShare } from "@/app/_ui/format";

interface Counts {
  before: number;
  after: number;
}

/** What remains, over what there was. Bars that share a `scale` can be compared. */
export function ReductionBar({ before, after, scale }: Counts & { scale?: number }): ReactNode {
  const widthOf = (count: number): string =>
    `${(100 * count) / (scale || Math.max(before, after, 1))}%`;
  return (
    <div aria-hidden className="relative h-1.5">
      <div
        className="absolute h-full rounded-full bg-neutral/45"
        style={{ width: widthOf(before) }}
      />
      <div
        className={`absolute h-full rounded-full transition-[width] ${after > before ? "bg-warning" : "bg-accent"} ${after > 0 ? "min-w-1" : ""}`}
        style={{ width: widthOf(after) }}
      />
    </div>
  );
}

export function BeforeAfter({ before, after }: Counts): ReactNode {
  return (
    <span className="inline-flex items-center gap-1.5 whitespace-nowrap tabular-nums">
      <span className="text-muted">{formatCount(before)}</span>
      <ArrowRight role="img" aria-hidden={false} aria-label="to" className="size-3 text-muted" />
      <span className="font-medium">{formatCount(after)}</span>
    </span>
  );
}

/** The change as a share. An increase is called one. */
export function Change({ before, after }: Counts): ReactNode {
  if (after === before) return <span className="text-muted">none</span>;
  return after < before ? (
    <span className="font-medium text-accent">−{formatShare(before - after, before)}</span>
  ) : (
    <span className="font-medium text-warning">+{formatCount(after - before)}</span>
  );
}
