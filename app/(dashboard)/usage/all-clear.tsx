import { CircleCheck } from "lucide-react";
import type { ReactNode } from "react";

/** An empty list of problems, which is good news and so takes one line. */
export function AllClear({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <div className="flex gap-2.5 p-4">
      <CircleCheck aria-hidden className="mt-0.5 size-4 shrink-0 text-accent" />
      <p className="flex flex-wrap gap-x-2">
        <span className="font-medium">{title}</span>
        <span className="text-muted">{children}</span>
      </p>
    </div>
  );
}
