import type { ReactNode } from "react";
import { Badge } from "@/app/_ui/badge";
import { plural } from "@/lib/text/plural";
import type { Usage } from "@/lib/usage/usage";

interface UsageListProps {
  label: string;
  /** A limit on its height makes it scroll. */
  className?: string;
  children: ReactNode;
}

export function UsageList({ label, className, children }: UsageListProps): ReactNode {
  return (
    <ul
      aria-label={label}
      tabIndex={className ? 0 : undefined}
      className={`divide-y overflow-y-auto rounded-lg border text-xs/5 ${className ?? ""}`}
    >
      {children}
    </ul>
  );
}

export function nameUsage({ place, source, count }: Usage): string {
  return place || source || `Asked ${count === 1 ? "once" : plural(count, "time")}`;
}

/** A panel, alert or query, with whatever there is to say about it below. */
export function UsageItem({ usage, children }: { usage: Usage; children?: ReactNode }): ReactNode {
  return (
    <li className="px-3 py-2.5 wrap-anywhere">
      <div className="flex items-start justify-between gap-3">
        <span className="font-medium">{nameUsage(usage)}</span>
        <Badge>{usage.kind}</Badge>
      </div>
      <code className="mt-0.5 block text-[11px] text-muted">{usage.query}</code>
      {children}
    </li>
  );
}
