import { Plus, ShieldCheck, X } from "lucide-react";
import { useState, type ReactNode } from "react";
import { createExemption, deleteExemption, useExemptions } from "@/app/_client/exemptions";
import { useGovernedMetrics } from "@/app/_client/inventory";
import { Chips } from "@/app/_ui/badge";
import { Button } from "@/app/_ui/button";
import { Card } from "@/app/_ui/card";
import { Expiry } from "@/app/_ui/expiry";
import { FieldGroup, TextField } from "@/app/_ui/field";
import { Switch } from "@/app/_ui/fields";
import { FormDialog } from "@/app/_ui/form-dialog";
import { MetricName } from "@/app/_ui/metric-name";
import { EmptyState, Loaded } from "@/app/_ui/states";
import { Table, type Column } from "@/app/_ui/table";
import type { StoredExemption } from "@/lib/recommendations/exemption";
import { MATCH_TYPES, spellMetric, type MatchType } from "@/lib/rules/rule";
import { splitNames } from "@/lib/text/split-names";
import { LIST_HEIGHT, noteOf } from "./rule-cards";

const MATCH_OPTIONS = MATCH_TYPES.map((value) => ({ value, label: value }));

export function ExemptionsCard({ segmentId }: { segmentId: string }): ReactNode {
  const query = useExemptions(segmentId);
  const [isAdding, setAdding] = useState(false);
  const [removing, setRemoving] = useState<StoredExemption>();

  const remove: Column<StoredExemption> = {
    title: "Remove",
    isTitleHidden: true,
    className: "w-14 text-right",
    cell: (exemption) => (
      <Button
        variant="ghost"
        size="square"
        icon={X}
        aria-label={`Remove the exemption for ${spellMetric(exemption)}`}
        onClick={() => setRemoving(exemption)}
      />
    ),
  };
  return (
    <Card
      title="Exemptions"
      note={noteOf(query.data)}
      actions={
        <Button size="small" icon={Plus} onClick={() => setAdding(true)}>
          New exemption
        </Button>
      }
    >
      <Loaded query={query}>
        {(exemptions) =>
          exemptions.length === 0 ? (
            <EmptyState icon={ShieldCheck} title="Nothing is exempt">
              An exemption keeps a metric, or some of its labels, out of the recommendations.
            </EmptyState>
          ) : (
            <Table
              label="Exemptions"
              columns={[...COLUMNS, remove]}
              rows={exemptions}
              keyOf={({ id }) => id}
              heightClass={LIST_HEIGHT}
            />
          )
        }
      </Loaded>
      {isAdding && <ExemptionForm segmentId={segmentId} onClose={() => setAdding(false)} />}
      {removing && (
        <FormDialog
          title={`Remove the exemption for ${spellMetric(removing)}?`}
          description="What it protects may then be recommended for aggregation."
          action="Remove"
          isDanger
          onSubmit={() => deleteExemption(segmentId, removing.id)}
          onClose={() => setRemoving(undefined)}
        >
          <p className="wrap-anywhere">
            {removing.reason ? `Its reason: ${removing.reason}` : "It gives no reason."}
          </p>
        </FormDialog>
      )}
    </Card>
  );
}

const COLUMNS: Array<Column<StoredExemption>> = [
  {
    title: "Metric",
    cell: (exemption) => (
      <div className="flex flex-col items-start *:max-w-full">
        {exemption.metric ? (
          <MetricName name={spellMetric(exemption)} />
        ) : (
          <span className="text-xs font-medium">Every metric</span>
        )}
        <p title={exemption.reason} className="truncate text-xs text-muted">
          {exemption.reason}
        </p>
      </div>
    ),
  },
  {
    title: "Keeps",
    className: "w-32 text-xs text-muted",
    cell: ({ keep_labels, disable_recommendations }) =>
      keep_labels?.length && !disable_recommendations ? (
        <Chips limit={2} names={keep_labels} />
      ) : (
        "Every label"
      ),
  },
  {
    title: "Expires",
    className: "hidden w-28 text-muted sm:table-cell",
    cell: ({ expires_at }) => <Expiry at={expires_at} />,
  },
];

function ExemptionForm({ segmentId, onClose }: { segmentId: string; onClose(): void }): ReactNode {
  const metrics = useGovernedMetrics(segmentId);
  const [metric, setMetric] = useState("");
  const [matchType, setMatchType] = useState<MatchType>("exact");
  const [labels, setLabels] = useState("");
  const [reason, setReason] = useState("");
  const [duration, setDuration] = useState("");
  const keptLabels = splitNames(labels);

  const save = (): Promise<unknown> =>
    createExemption(segmentId, {
      ...(metric.trim() && { metric: metric.trim(), match_type: matchType }),
      ...(keptLabels.length > 0 ? { keep_labels: keptLabels } : { disable_recommendations: true }),
      ...(reason && { reason }),
      ...(duration && { active_interval: duration.trim() }),
    });
  return (
    <FormDialog
      placement="wide"
      title="New exemption"
      description="It steers the recommendations, and changes no rule by itself."
      action="Exempt"
      isDisabled={metric.trim() === "" && keptLabels.length === 0}
      onSubmit={save}
      onClose={onClose}
    >
      <div className="flex flex-col gap-3 sm:flex-row">
        <TextField
          label="Metric"
          placeholder="Every metric"
          suggestions={metrics.map(({ name }) => name)}
          value={metric}
          onChange={setMetric}
        />
        <FieldGroup label="Match">
          <Switch
            label="Match type"
            options={MATCH_OPTIONS}
            value={matchType}
            onChange={setMatchType}
          />
        </FieldGroup>
      </div>
      <TextField
        label="Labels to keep"
        placeholder="Every label"
        hint="Between commas."
        value={labels}
        onChange={setLabels}
      />
      <TextField label="Reason" placeholder="Optional" value={reason} onChange={setReason} />
      <TextField
        label="For how long"
        placeholder="For good"
        hint="A duration such as 30d."
        value={duration}
        onChange={setDuration}
      />
    </FormDialog>
  );
}
