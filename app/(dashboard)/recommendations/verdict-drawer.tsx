import type { ReactNode } from "react";
import { Change } from "@/app/_charts/reduction";
import { isPending } from "@/app/_client/recommendations";
import { useSegmentNames } from "@/app/_client/segments";
import { Badge } from "@/app/_ui/badge";
import { Button } from "@/app/_ui/button";
import { Dialog } from "@/app/_ui/dialog";
import { formatCount } from "@/app/_ui/format";
import { Snippet } from "@/app/_ui/snippet";
import { Stat, StatGrid } from "@/app/_ui/stat";
import type { Evidence, KeptLabel, Verdict } from "@/lib/recommendations/recommendation";
import { formatRule } from "@/lib/rules/format-rules";
import { plural } from "@/lib/text/plural";

const KEPT_FOR: Record<KeptLabel["keptFor"], string> = {
  usage: "queries need it",
  histogram: "histograms need it",
  segment: "it marks the segment",
  keep_labels: "always kept",
  exemption: "exempt",
  rule: "the rule keeps it",
  "no-saving": "costs no series",
};

interface VerdictDrawerProps {
  verdict: Verdict;
  onApply(): void;
  onClose(): void;
}

export function VerdictDrawer({ verdict, onApply, onClose }: VerdictDrawerProps): ReactNode {
  const { metric, segmentId, action, explanation, series, evidence, rule, currentRule } = verdict;
  const segment = useSegmentNames().get(segmentId);
  const footer = isPending(verdict) && (
    <Button
      variant="primary"
      onClick={() => {
        onApply();
        onClose();
      }}
    >
      Apply
    </Button>
  );

  return (
    <Dialog
      placement="side"
      title={<span className="font-mono text-sm">{metric}</span>}
      description={`In the ${segment} segment. ${explanation}`}
      footer={footer}
      onClose={onClose}
    >
      <StatGrid className={isPending(verdict) ? "grid-cols-3" : "grid-cols-2"}>
        <Stat label="Received" value={formatCount(series.received)} note="series" />
        <Stat label="Stored now" value={formatCount(series.storedNow)} note="series" />
        {isPending(verdict) && (
          <Stat
            label="Stored after"
            value={formatCount(series.storedAfter)}
            note={<Change before={series.storedNow} after={series.storedAfter} />}
          />
        )}
      </StatGrid>
      <Labels verdict={verdict} />
      <Section title="Used by">
        {evidence.length === 0 ? (
          <p className="text-muted">No known dashboard, alert or query.</p>
        ) : (
          <ul className="divide-y rounded-lg border">
            {evidence.map((usage, index) => (
              <UsageItem key={index} usage={usage} />
            ))}
          </ul>
        )}
      </Section>
      {currentRule && (
        <Section title={action === "remove" ? "The rule to remove" : "The rule in force"}>
          <Snippet text={formatRule(currentRule)} />
        </Section>
      )}
      {rule && action !== "keep" && (
        <Section title="The recommended rule">
          <Snippet text={formatRule(rule)} />
        </Section>
      )}
    </Dialog>
  );
}

function Section({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section>
      <h3 className="mb-2 font-semibold">{title}</h3>
      {children}
    </section>
  );
}

function Labels({ verdict: { droppedLabels, keptLabels } }: { verdict: Verdict }): ReactNode {
  const labels = [
    ...droppedLabels.map((label) => ({ ...label, why: "" })),
    ...keptLabels.map((label) => ({ ...label, why: KEPT_FOR[label.keptFor] })),
  ];
  if (labels.length === 0) return null;
  return (
    <Section title="Labels">
      <ul className="divide-y rounded-lg border text-xs">
        {labels.map(({ name, cardinality, why }) => (
          <li
            key={name}
            className="grid h-9 grid-cols-[4.5rem_1fr_auto_5.5rem] items-center gap-2 px-3"
          >
            <span>
              <Badge tone={why ? "accent" : "neutral"}>{why ? "Kept" : "Dropped"}</Badge>
            </span>
            <code className="truncate">{name}</code>
            <span className="text-muted">{why}</span>
            <span className="text-right tabular-nums">{plural(cardinality, "value")}</span>
          </li>
        ))}
      </ul>
    </Section>
  );
}

function UsageItem({
  usage: { kind, place, source, count, query },
}: {
  usage: Evidence;
}): ReactNode {
  return (
    <li className="px-3 py-2.5 text-xs/5 wrap-anywhere">
      <div className="flex items-start justify-between gap-3">
        <span className="font-medium">{place || source || `Run ${plural(count, "time")}`}</span>
        <Badge>{kind}</Badge>
      </div>
      <code className="mt-1 block text-[11px] text-muted">{query}</code>
    </li>
  );
}
