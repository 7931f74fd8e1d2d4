import type { ReactNode } from "react";

/** A name that is too long loses its start, as metrics of one family differ only at the end. */
export function MetricName({ name }: { name: string }): ReactNode {
  return (
    <code title={name} className="block truncate text-xs font-medium [direction:rtl]">
      <bdi>{name}</bdi>
    </code>
  );
}
