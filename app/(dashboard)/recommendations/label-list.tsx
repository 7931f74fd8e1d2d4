import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { Badge } from "@/app/_ui/badge";
import { Button } from "@/app/_ui/button";
import type { Evidence, KeptLabel, Verdict } from "@/lib/recommendations/recommendation";
import { plural } from "@/lib/text/plural";
import { nameUsage } from "../_shell/usage-list";

const KEPT_FOR: Record<Exclude<KeptLabel["keptFor"], "usage">, string> = {
  histogram: "histograms need it",
  segment: "marks the segment",
  keep_labels: "always kept",
  exemption: "exempt",
  rule: "the rule keeps it",
  "no-saving": "no rule drops it",
};

const ROW_CLASS = "grid h-9 grid-cols-[4.25rem_1fr_auto_5rem] items-center gap-2 px-3";

interface LabelListProps {
  verdict: Verdict;
  onKeep(label: string): void;
}

/** Each label as dropped or kept. One that usage holds opens to show which, and at what cost. */
export function LabelList({ verdict, onKeep }: LabelListProps): ReactNode {
  return (
    <ul aria-label="Labels" className="divide-y rounded-lg border text-xs">
      {verdict.droppedLabels.map(({ name, cardinality }) => (
        <li key={name} className={ROW_CLASS}>
          <LabelCells name={name} cardinality={cardinality} isKept={false}>
            <Button
              size="small"
              className="h-6! text-ink"
              aria-label={`Exempt the label ${name}`}
              onClick={() => onKeep(name)}
            >
              Exempt
            </Button>
          </LabelCells>
        </li>
      ))}
      {verdict.keptLabels.map((label) =>
        label.keptFor === "usage" ? (
          <HeldLabel key={label.name} label={label} evidence={verdict.evidence} />
        ) : (
          <li key={label.name} className={ROW_CLASS}>
            <LabelCells {...label} isKept>
              {KEPT_FOR[label.keptFor]}
            </LabelCells>
          </li>
        ),
      )}
    </ul>
  );
}

function HeldLabel({ label, evidence }: { label: KeptLabel; evidence: Evidence[] }): ReactNode {
  const holders = evidence.filter(({ labels }) => labels.includes(label.name));
  return (
    <li>
      <details className="group">
        <summary className={`${ROW_CLASS} cursor-pointer -outline-offset-2 hover:bg-canvas`}>
          <LabelCells {...label} isKept>
            held by {plural(label.holders, "query", "queries")}
            <ChevronRight aria-hidden className="size-3 transition group-open:rotate-90" />
          </LabelCells>
        </summary>
        <div className="pr-3 pb-3 pl-22 text-xs/5 wrap-anywhere">
          <p className="text-muted">
            It costs {plural(label.seriesCost, "series", "series")}, for:
          </p>
          <ul className="list-disc pl-4 marker:text-neutral">
            {holders.map((usage, index) => (
              <li key={index}>{usage.place ? nameUsage(usage) : <code>{usage.query}</code>}</li>
            ))}
            {label.holders > holders.length && (
              <li>and {plural(label.holders - holders.length, "other")}</li>
            )}
          </ul>
        </div>
      </details>
    </li>
  );
}

interface LabelCellsProps {
  name: string;
  cardinality: number;
  isKept: boolean;
  children: ReactNode;
}

function LabelCells({ name, cardinality, isKept, children }: LabelCellsProps): ReactNode {
  return (
    <>
      <span>
        <Badge tone={isKept ? "accent" : "neutral"}>{isKept ? "Kept" : "Dropped"}</Badge>
      </span>
      <code className="truncate">{name}</code>
      <span className="flex items-center gap-1 text-muted">{children}</span>
      <span className="text-right tabular-nums">{plural(cardinality, "value")}</span>
    </>
  );
}
