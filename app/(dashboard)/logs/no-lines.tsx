import { ScrollText, SearchX } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { EmptyState } from "@/app/_ui/states";

export function NoLines({
  isFiltered,
  wasCleared,
}: {
  isFiltered: boolean;
  wasCleared: boolean;
}): ReactNode {
  if (wasCleared) return <EmptyState icon={ScrollText} title="Waiting for new lines" />;
  if (isFiltered) {
    return (
      <EmptyState icon={SearchX} title="No recent line matches">
        New lines that match will show here as they arrive.
      </EmptyState>
    );
  }
  return (
    <EmptyState icon={ScrollText} title="No syslog has arrived yet">
      Point a device, rsyslog or <code className="text-xs">logger</code> at one of the{" "}
      <Link href="/pipeline" className="text-accent underline">
        pipeline&apos;s listeners
      </Link>
      . Lines show here as they arrive.
    </EmptyState>
  );
}
