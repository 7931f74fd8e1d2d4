import { ChevronRight } from "lucide-react";
import { useState, type ReactNode } from "react";
import { colorOf, LinesChart, type ChartLine } from "@/app/_charts/line-chart";
import { Badge, type Tone } from "@/app/_ui/badge";
import { formatMoment } from "@/app/_ui/format";
import { formatDeviation } from "@/lib/trials/compare-answers";
import type { Finding } from "@/lib/trials/report";
import { nameUsage } from "../_shell/usage-list";

export const OUTCOMES: Record<Finding["outcome"], { label: string; tone: Tone }> = {
  same: { label: "Same", tone: "accent" },
  different: { label: "Off", tone: "warning" },
  broken: { label: "Broken", tone: "danger" },
  "no-data": { label: "No data", tone: "neutral" },
};

interface FindingItemProps {
  finding: Finding;
  stepMs: number;
  isOpenAtFirst: boolean;
}

/** How one query fares, and when it is opened, both its answers on one chart. */
export function FindingItem({ finding, stepMs, isOpenAtFirst }: FindingItemProps): ReactNode {
  const { outcome, deviation = 0, explanation, readyAtMs, query } = finding;
  const [isOpen, setOpen] = useState(isOpenAtFirst);
  const { label, tone } = OUTCOMES[outcome];
  const lines = finding.lines.flatMap(({ name, raw, aggregated }, position): ChartLine[] => {
    const color = colorOf(position);
    return [
      { name: `raw ${name}`, points: raw, color, isBackdrop: true },
      { name: `aggregated ${name}`, points: aggregated, color },
    ];
  });

  return (
    <li className="wrap-anywhere">
      <button
        aria-expanded={isOpen}
        className="flex w-full items-center gap-2 px-3 py-2.5 text-left"
        onClick={() => setOpen(!isOpen)}
      >
        <ChevronRight
          aria-hidden
          className={`size-3.5 shrink-0 text-muted transition ${isOpen ? "rotate-90" : ""}`}
        />
        <span className="mr-auto font-medium">{nameUsage(finding)}</span>
        <Badge tone={tone}>
          {label}
          {outcome === "different" && ` by ${formatDeviation(deviation)}`}
        </Badge>
      </button>
      {isOpen && (
        <div className="-mt-1.5 pr-3 pb-3 pl-8.5">
          <code className="block text-[11px] text-muted">{query}</code>
          <div className="mt-1 flex flex-wrap items-center gap-x-3">
            <p className="mr-auto">
              {explanation}
              {readyAtMs !== undefined && ` They will at about ${formatMoment(readyAtMs)}.`}
            </p>
            {lines.length > 0 && <Legend />}
          </div>
          {lines.length > 0 && (
            <div className="-ml-6 h-40">
              <LinesChart title="The raw and the aggregated answer" lines={lines} stepMs={stepMs} />
            </div>
          )}
        </div>
      )}
    </li>
  );
}

function Legend(): ReactNode {
  return (
    <p className="flex items-center gap-1.5 text-muted">
      <span className="h-1.5 w-4 rounded-full bg-accent/25" />
      Raw
      <span className="ml-2 h-0.5 w-4 rounded-full bg-accent" />
      Aggregated
    </p>
  );
}
