import { Suspense, type ReactNode } from "react";
import { Shell } from "./_shell/shell";

export default function DashboardLayout({ children }: { children: ReactNode }): ReactNode {
  // The pages read the URL's query, which is not known when they are built.
  return (
    <Suspense>
      <Shell>{children}</Shell>
    </Suspense>
  );
}
