"use client";

import { LogOut, Moon, Sun } from "lucide-react";
import type { ReactNode } from "react";
import { useMissingSegment } from "@/app/_client/segments";
import { signOut } from "@/app/_client/session";
import { useStatus } from "@/app/_client/status";
import { Badge } from "@/app/_ui/badge";
import { Button } from "@/app/_ui/button";
import { Logo } from "@/app/_ui/logo";
import { Notice } from "@/app/_ui/states";
import { chooseTheme, useTheme } from "@/app/_ui/theme";
import { useToast } from "@/app/_ui/toast";
import type { Status } from "@/lib/serve/status";
import { ProposalProvider } from "../_impact/proposals";
import { Navigation } from "./navigation";

export function Shell({ children }: { children: ReactNode }): ReactNode {
  const { data: status, error } = useStatus();
  const problems = error
    ? [`${error.message} The figures may be out of date.`]
    : problemsOf(status);
  const missingSegment = useMissingSegment();
  if (missingSegment) problems.push(`There is no segment "${missingSegment}". Choose another.`);

  return (
    <div className="min-h-dvh md:pl-56">
      <aside className="flex flex-wrap items-center gap-y-2 border-b bg-surface p-3 md:fixed md:inset-y-0 md:left-0 md:w-56 md:flex-col md:flex-nowrap md:items-stretch md:border-r md:border-b-0">
        <div className="flex flex-1 items-center gap-2.5 px-2 md:flex-none md:pt-3 md:pb-4">
          <Logo className="size-6" />
          <span className="text-[15px] font-semibold tracking-tight">Metricfold</span>
          {status?.isDemo && <Badge tone="info">Demo</Badge>}
        </div>
        <Navigation />
        <div className="flex items-center md:mt-auto">
          <span className="mr-auto hidden px-2 text-xs text-muted md:block">
            {status && `Version ${status.version}`}
          </span>
          <AccountButtons />
        </div>
      </aside>
      <main>
        {problems.length > 0 && (
          <div className="mx-auto max-w-[90rem] px-4 pt-4 md:px-8">
            <Notice tone="danger">{problems.join("\n")}</Notice>
          </div>
        )}
        <ProposalProvider>{children}</ProposalProvider>
      </main>
    </div>
  );
}

function AccountButtons(): ReactNode {
  const toast = useToast();
  const other = useTheme() === "dark" ? "light" : "dark";
  const look = { variant: "ghost", size: "square" } as const;
  const named = (name: string): object => ({ title: name, "aria-label": name });
  return (
    <>
      <Button
        {...look}
        {...named(`Use the ${other} theme`)}
        icon={other === "dark" ? Moon : Sun}
        onClick={() => chooseTheme(other)}
      />
      <Button
        {...look}
        {...named("Sign out")}
        icon={LogOut}
        onClick={() =>
          signOut().catch((error: Error) => toast({ text: error.message, isError: true }))
        }
      />
    </>
  );
}

function problemsOf(status: Status | undefined): string[] {
  const { delivery, pushBack } = status?.aggregation ?? {};
  const down = status?.processes.filter(({ state }) => state === "restarting") ?? [];
  return [
    ...down.map(({ name, lastFailure }) => `The ${name} process is restarting: ${lastFailure}`),
    ...(delivery?.problem ? [`The store is not taking samples: ${delivery.problem}`] : []),
    ...(pushBack ? [`Senders are being told to retry: ${pushBack}`] : []),
  ];
}
