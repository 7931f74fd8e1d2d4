import Link from "next/link";
import type { ReactNode } from "react";
import { buttonClass } from "@/app/_ui/button";
import { formatCount } from "@/app/_ui/format";
import { MetricName } from "@/app/_ui/metric-name";

/** The heading and five and a half rows, so that it shows that there are more. */
export const LIST_HEIGHT = "max-h-[17.75rem]";

export function noteOf(items: readonly unknown[] | undefined): string | undefined {
  return items?.length ? formatCount(items.length) : undefined;
}

export function MetricLink({
  metric,
  ...href
}: {
  metric: string;
  pathname: string;
  query: Record<string, string>;
}): ReactNode {
  return (
    <Link
      href={href}
      prefetch={false}
      className="block w-fit max-w-full min-w-0 hover:text-accent hover:underline"
    >
      <MetricName name={metric} />
    </Link>
  );
}

export function PageLink({
  pathname,
  segment,
  children,
}: Record<"pathname" | "segment" | "children", string>): ReactNode {
  return (
    <Link href={{ pathname, query: { segment } }} className={buttonClass({ size: "small" })}>
      {children}
    </Link>
  );
}
