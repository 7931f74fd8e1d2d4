import { useMemo, useState, type ReactNode } from "react";
import { Checkbox } from "@/app/_ui/checkbox";
import { formatCount } from "@/app/_ui/format";
import { MetricName } from "@/app/_ui/metric-name";
import { listDifferences, withDifferences, type RuleDifference } from "@/lib/rules/differences";
import { orderLike } from "@/lib/rules/format-rules";
import type { Rule } from "@/lib/rules/rule";
import { DifferenceBadge } from "./difference-list";

const MAX_LISTED = 500;

interface ChangePickerProps {
  current: Rule[];
  /** Undefined while the editor's text is not a valid rule set. */
  edited: Rule[] | undefined;
  onChange(rules: Rule[]): void;
}

/** Each rule that the editor would change, to take or to leave. */
export function ChangePicker({ current, edited, onChange }: ChangePickerProps): ReactNode {
  // A change that was left is gone from the text, and stays here to be taken again.
  const [leftOut, setLeftOut] = useState({ of: current, changes: [] as RuleDifference[] });
  const taken = useMemo(() => listDifferences(current, edited ?? current), [current, edited]);
  const takenMetrics = new Set(taken.map(({ metric }) => metric));
  const left = (leftOut.of === current ? leftOut.changes : []).filter(
    ({ metric }) => !takenMetrics.has(metric),
  );
  const all = [...taken, ...left].sort((one, other) => one.metric.localeCompare(other.metric));

  function choose(changes: RuleDifference[], isTaken: boolean): void {
    const wanted = changes.map(({ metric, from, to }) => ({ metric, to: isTaken ? to : from }));
    setLeftOut({ of: current, changes: all });
    onChange(orderLike(current, withDifferences(edited ?? current, wanted)));
  }

  return (
    <section
      aria-label="Changes"
      className="flex max-h-56 flex-col border-t text-xs xl:max-h-[max(20rem,48dvh)] xl:border-t-0 xl:border-l"
    >
      {edited && all.length > 0 ? (
        <>
          <div className="border-b px-3 py-1.5 font-medium">
            <Checkbox
              isChecked={left.length === 0}
              isMixed={taken.length > 0 && left.length > 0}
              onChange={(isTaken) => choose(all, isTaken)}
            >
              Take {formatCount(taken.length)} of {formatCount(all.length)} changes
            </Checkbox>
          </div>
          <ul className="overflow-y-auto px-3 py-1.5">
            {all.slice(0, MAX_LISTED).map((change) => (
              <li key={change.metric} className="flex h-7 items-center justify-between gap-2">
                <Checkbox
                  isChecked={takenMetrics.has(change.metric)}
                  onChange={(isTaken) => choose([change], isTaken)}
                >
                  <MetricName name={change.metric} />
                </Checkbox>
                <DifferenceBadge difference={change} />
              </li>
            ))}
            {all.length > MAX_LISTED && (
              <li className="py-1 text-muted">and {formatCount(all.length - MAX_LISTED)} more</li>
            )}
          </ul>
        </>
      ) : (
        <p className="p-3 text-muted">
          {edited
            ? "No rule differs. Each one that does shows here, to take or to leave."
            : "The text is not a valid rule set yet. Saving says what is wrong."}
        </p>
      )}
    </section>
  );
}
