import { useMutation, useQueryClient } from "@tanstack/react-query";
import { SearchCheck } from "lucide-react";
import type { ReactNode } from "react";
import { discardTrial, promoteTrial, useTrialReport } from "@/app/_client/trials";
import { Button } from "@/app/_ui/button";
import { Dialog } from "@/app/_ui/dialog";
import { formatCount } from "@/app/_ui/format";
import { Section } from "@/app/_ui/section";
import { Snippet } from "@/app/_ui/snippet";
import { Stat, StatGrid } from "@/app/_ui/stat";
import { EmptyState, Loaded, Notice } from "@/app/_ui/states";
import { useToast } from "@/app/_ui/toast";
import { formatRule } from "@/lib/rules/format-rules";
import { intervalMsOf } from "@/lib/rules/rule";
import type { TrialReport } from "@/lib/trials/report";
import { promotingSwap, type Trial } from "@/lib/trials/trial";
import { usePropose } from "../_impact/proposals";
import { FindingItem, OUTCOMES } from "./finding-item";

export function TrialDrawer({ trial, onClose }: { trial: Trial; onClose(): void }): ReactNode {
  const client = useQueryClient();
  const toast = useToast();
  const propose = usePropose();
  const swap = promotingSwap(trial);

  function ended(text: string): void {
    onClose();
    toast({ text });
  }
  async function promote(isForced: boolean): Promise<void> {
    await promoteTrial(trial, isForced);
    ended(`The rule for ${trial.metric} is in force.`);
  }
  async function discard(): Promise<void> {
    await discardTrial(trial);
    ended(`${trial.metric} is stored as it was before the trial.`);
  }

  const end = useMutation({
    mutationFn: (act: () => Promise<void>) => act(),
    onSettled: () => void client.invalidateQueries(),
  });
  const query = useTrialReport(trial, end.isPending || end.isSuccess);
  const breaksQueries = query.data?.findings.some(({ outcome }) => outcome === "broken");

  function askToPromote(): void {
    if (!breaksQueries) return end.mutate(() => promote(false));
    const title = `Promote the rule for ${trial.metric}?`;
    propose({ title, action: "Promote", change: { swaps: [swap] }, save: promote });
  }

  const footer = (
    <>
      <Button disabled={end.isPending} onClick={() => end.mutate(discard)}>
        Discard
      </Button>
      <Button variant="primary" disabled={end.isPending} onClick={askToPromote}>
        Promote
      </Button>
    </>
  );
  return (
    <Dialog
      placement="wideSide"
      title={
        <>
          Trial of <span className="font-mono text-sm">{trial.metric}</span>
        </>
      }
      description="Each known query runs on the raw and on the aggregated series in the store. Promoting the rule stops only the raw ones."
      footer={footer}
      onClose={onClose}
    >
      {end.error && <Notice tone="danger">{end.error.message}</Notice>}
      <Notice tone="info">
        Both forms are in the store. Queries through Metricfold read one of them, but a reader that
        bypasses Metricfold counts both.
      </Notice>
      <Loaded query={query}>{(report) => <Findings report={report} />}</Loaded>
      <Section title="The rule to promote">
        <Snippet text={formatRule(swap.to ?? trial.rule)} />
      </Section>
    </Dialog>
  );
}

function Findings({ report: { trial, findings, queryCount } }: { report: TrialReport }): ReactNode {
  if (findings.length === 0) {
    return <EmptyState icon={SearchCheck} title="No known query reads this metric" />;
  }
  return (
    <>
      <StatGrid className="grid-cols-2 sm:grid-cols-4">
        {Object.entries(OUTCOMES).map(([name, { label }]) => {
          const { length } = findings.filter(({ outcome }) => outcome === name);
          return <Stat key={name} label={label} value={formatCount(length)} />;
        })}
      </StatGrid>
      <ul aria-label="Queries" className="divide-y rounded-lg border text-xs/5">
        {findings.map((finding, position) => (
          <FindingItem
            key={`${finding.source} ${finding.place} ${finding.query}`}
            finding={finding}
            stepMs={intervalMsOf(trial.rule)}
            isOpenAtFirst={position < 3}
          />
        ))}
      </ul>
      {queryCount > findings.length && (
        <p className="text-xs text-muted">
          These are the {findings.length} most used of {formatCount(queryCount)} queries. Promoting
          checks the rule against all of them.
        </p>
      )}
    </>
  );
}
