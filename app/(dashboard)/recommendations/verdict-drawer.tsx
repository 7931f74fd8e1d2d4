import { ShieldCheck } from "lucide-react";
import { useState, type ReactNode } from "react";
import { Change } from "@/app/_charts/reduction";
import { isPending } from "@/app/_client/recommendations";
import { useSegmentNames } from "@/app/_client/segments";
import { Button } from "@/app/_ui/button";
import { Dialog } from "@/app/_ui/dialog";
import { formatCount } from "@/app/_ui/format";
import { Section } from "@/app/_ui/section";
import { Snippet } from "@/app/_ui/snippet";
import { Stat, StatGrid } from "@/app/_ui/stat";
import type { Verdict } from "@/lib/recommendations/recommendation";
import { formatRule } from "@/lib/rules/format-rules";
import { UsageItem, UsageList } from "../_shell/usage-list";
import { ExemptDialog } from "./exempt-dialog";
import { LabelList } from "./label-list";
import { useApply } from "./use-apply";

interface VerdictDrawerProps {
  verdict: Verdict;
  onClose(): void;
}

export function VerdictDrawer({ verdict, onClose }: VerdictDrawerProps): ReactNode {
  const { metric, segmentId, action, explanation, series, evidence, rule, currentRule } = verdict;
  const segment = useSegmentNames().get(segmentId);
  const apply = useApply();
  const [toExempt, setToExempt] = useState<{ label?: string }>();

  const footer = (
    <>
      <Button icon={ShieldCheck} onClick={() => setToExempt({})}>
        Exempt
      </Button>
      {isPending(verdict) && (
        <Button variant="primary" onClick={() => apply([verdict], onClose)}>
          Apply
        </Button>
      )}
    </>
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
      {verdict.keptLabels.length + verdict.droppedLabels.length > 0 && (
        <Section title="Labels">
          <LabelList verdict={verdict} onKeep={(label) => setToExempt({ label })} />
        </Section>
      )}
      <Section title="Used by">
        {evidence.length === 0 ? (
          <p className="text-muted">No known dashboard, alert or query.</p>
        ) : (
          <UsageList label="Used by">
            {evidence.map((usage, index) => (
              <UsageItem key={index} usage={usage} />
            ))}
          </UsageList>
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
      {toExempt && (
        <ExemptDialog
          verdict={verdict}
          label={toExempt.label}
          onClose={() => setToExempt(undefined)}
        />
      )}
    </Dialog>
  );
}
