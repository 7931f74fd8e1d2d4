import type { ReactNode } from "react";
import { Badge } from "@/app/_ui/badge";
import { formatCount } from "@/app/_ui/format";
import { MetricName } from "@/app/_ui/metric-name";
import type { RuleDifference } from "@/lib/rules/differences";
import type { Rule } from "@/lib/rules/rule";

const MAX_LISTED = 200;

export function DifferenceBadge({ difference }: { difference: RuleDifference }): ReactNode {
  if (!difference.from) return <Badge tone="accent">Add</Badge>;
  return difference.to ? <Badge tone="info">Update</Badge> : <Badge tone="warning">Remove</Badge>;
}

interface DifferenceListProps {
  label: string;
  differences: RuleDifference[];
  className?: string;
}

/** Changed rules, field by field. */
export function DifferenceList({
  label,
  differences,
  className = "",
}: DifferenceListProps): ReactNode {
  return (
    <ul
      aria-label={label}
      tabIndex={0}
      className={`divide-y overflow-y-auto rounded-lg border bg-surface text-xs/5 text-ink ${className}`}
    >
      {differences.slice(0, MAX_LISTED).map((difference) => (
        <li key={difference.metric} className="px-3 py-2">
          <div className="mb-1 flex items-center justify-between gap-3">
            <MetricName name={difference.metric} />
            <DifferenceBadge difference={difference} />
          </div>
          <Fields sign="−" rule={difference.from} other={difference.to} className="text-danger" />
          <Fields sign="+" rule={difference.to} other={difference.from} className="text-accent" />
        </li>
      ))}
      {differences.length > MAX_LISTED && (
        <li className="px-3 py-2 text-muted">
          and {formatCount(differences.length - MAX_LISTED)} more
        </li>
      )}
    </ul>
  );
}

interface FieldsProps {
  sign: string;
  rule: Rule | undefined;
  other: Rule | undefined;
  className: string;
}

/** The fields of a rule that the other lacks, or has another value in. */
function Fields({ sign, rule, other, className }: FieldsProps): ReactNode {
  const linesOf = (each: Rule | undefined): string[] =>
    Object.entries(each ?? {})
      .filter(([field]) => field !== "metric")
      .map(([field, value]) => `${field}: ${[value].flat().join(", ")}`);
  return linesOf(rule)
    .filter((line) => !linesOf(other).includes(line))
    .map((line) => (
      <code key={line} className={`block text-[11px] wrap-anywhere ${className}`}>
        {sign} {line}
      </code>
    ));
}
