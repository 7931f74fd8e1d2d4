import type { UseQueryResult } from "@tanstack/react-query";
import { CircleAlert, CircleCheck, Info, TriangleAlert, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { TONES } from "./badge";
import { Button } from "./button";

export function Skeleton({ className }: { className: string }): ReactNode {
  return <div className={`rounded-md bg-raised motion-safe:animate-pulse ${className}`} />;
}

interface EmptyStateProps {
  icon: LucideIcon;
  title: string;
  children?: ReactNode;
}

export function EmptyState({ icon: Icon, title, children }: EmptyStateProps): ReactNode {
  return (
    <div className="flex h-full flex-col items-center justify-center px-6 py-10 text-center">
      <Icon aria-hidden className="mb-3 size-9 shrink-0 rounded-lg bg-raised p-2 text-muted" />
      <p className="font-medium">{title}</p>
      <div className="mt-1 max-w-md text-muted">{children}</div>
    </div>
  );
}

const NOTICE_ICONS = {
  accent: CircleCheck,
  info: Info,
  warning: TriangleAlert,
  danger: CircleAlert,
};

export function Notice({
  tone,
  children,
}: {
  tone: keyof typeof NOTICE_ICONS;
  children: ReactNode;
}): ReactNode {
  const Icon = NOTICE_ICONS[tone];
  return (
    <div
      role={tone === "danger" ? "alert" : "status"}
      className={`flex gap-2.5 rounded-lg px-3.5 py-2.5 ${TONES[tone]}`}
    >
      <Icon aria-hidden className="mt-0.5 size-4 shrink-0" />
      <div className="min-w-0 wrap-anywhere whitespace-pre-line">{children}</div>
    </div>
  );
}

interface LoadedProps<Data> {
  query: UseQueryResult<Data>;
  children(data: Data): ReactNode;
}

/** A query's data, or until there is some, a placeholder or the error. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>): ReactNode {
  if (query.data !== undefined) return children(query.data);
  return <NotLoaded error={query.error?.message} onRetry={() => query.refetch()} />;
}

interface NotLoadedProps {
  error: string | undefined;
  /** Left out for what tries again by itself. */
  onRetry?(): void;
}

/** A placeholder, or the error if there is one. */
export function NotLoaded({ error, onRetry }: NotLoadedProps): ReactNode {
  if (error !== undefined) {
    return (
      <EmptyState icon={CircleAlert} title="This could not be loaded">
        <p role="alert">{error}</p>
        {onRetry && (
          <Button className="mt-3" onClick={onRetry}>
            Try again
          </Button>
        )}
      </EmptyState>
    );
  }
  return (
    <div role="status" aria-label="Loading" className="flex flex-col gap-3 p-4">
      <Skeleton className="h-6 w-2/3" />
      <Skeleton className="h-6" />
      <Skeleton className="h-6 w-5/6" />
    </div>
  );
}
