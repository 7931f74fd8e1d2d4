import type { ReactNode } from "react";
import { Skeleton } from "./states";

interface StatProps {
  label: string;
  /** Undefined while it loads. */
  value: string | undefined;
  note?: ReactNode;
  isAccented?: boolean;
}

export function Stat({ label, value, note, isAccented }: StatProps): ReactNode {
  return (
    <div role="group" aria-label={label} className="bg-surface px-4 py-3.5">
      <div className="text-xs font-medium text-muted">{label}</div>
      <div
        className={`mt-1 h-8 text-2xl font-semibold tracking-tight tabular-nums ${isAccented ? "text-accent" : ""}`}
      >
        {value === undefined ? (
          <Skeleton className="h-7 w-24" />
        ) : (
          <data value={value}>{value}</data>
        )}
      </div>
      {(value === undefined || note !== undefined) && (
        <div className="mt-0.5 min-h-4 text-xs text-muted">{value !== undefined && note}</div>
      )}
    </div>
  );
}

/** Stats side by side, with hairlines between them. */
export function StatGrid({
  className,
  children,
}: {
  className: string;
  children: ReactNode;
}): ReactNode {
  return (
    <div className={`grid gap-px overflow-clip rounded-lg border bg-line ${className}`}>
      {children}
    </div>
  );
}
