import { Pencil, Plus, ShieldCheck, X } from "lucide-react";
import { useState, type ReactNode } from "react";
import { deleteExemption, useExemptions } from "@/app/_client/exemptions";
import { Chips } from "@/app/_ui/badge";
import { Button } from "@/app/_ui/button";
import { Card } from "@/app/_ui/card";
import { Expiry } from "@/app/_ui/expiry";
import { FormDialog } from "@/app/_ui/form-dialog";
import { MetricName } from "@/app/_ui/metric-name";
import { EmptyState, Loaded } from "@/app/_ui/states";
import { Table, type Column } from "@/app/_ui/table";
import { keptLabelsOf, type StoredExemption } from "@/lib/recommendations/exemption";
import { spellMetric } from "@/lib/rules/rule";
import { LIST_HEIGHT, noteOf } from "./card-parts";
import { ExemptionForm } from "./exemption-form";
import { ExemptionImport } from "./exemption-import";

export function ExemptionsCard({ segmentId }: { segmentId: string }): ReactNode {
  const query = useExemptions(segmentId);
  const [form, setForm] = useState<{ exemption?: StoredExemption }>();
  const [removing, setRemoving] = useState<StoredExemption>();

  const buttons: Column<StoredExemption> = {
    title: "Edit or remove",
    isTitleHidden: true,
    className: "w-23 text-right",
    cell: (exemption) => (
      <>
        <Button
          variant="ghost"
          size="square"
          icon={Pencil}
          aria-label={`Edit the exemption for ${spellMetric(exemption)}`}
          onClick={() => setForm({ exemption })}
        />
        <Button
          variant="ghost"
          size="square"
          icon={X}
          aria-label={`Remove the exemption for ${spellMetric(exemption)}`}
          onClick={() => setRemoving(exemption)}
        />
      </>
    ),
  };
  return (
    <Card
      title="Exemptions"
      note={noteOf(query.data)}
      actions={
        <>
          <ExemptionImport segmentId={segmentId} />
          <Button size="small" icon={Plus} onClick={() => setForm({})}>
            New exemption
          </Button>
        </>
      }
    >
      <Loaded query={query}>
        {(exemptions) => (
          <Table
            label="Exemptions"
            columns={[...COLUMNS, buttons]}
            rows={exemptions}
            keyOf={({ id }) => id}
            heightClass={LIST_HEIGHT}
            empty={
              <EmptyState icon={ShieldCheck} title="Nothing is exempt">
                An exemption keeps a metric, or some of its labels, out of the recommendations.
              </EmptyState>
            }
          />
        )}
      </Loaded>
      {form && <ExemptionForm segmentId={segmentId} {...form} onClose={() => setForm(undefined)} />}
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
    cell(exemption) {
      const labels = keptLabelsOf(exemption);
      return labels.length > 0 ? <Chips limit={2} names={labels} /> : "Every label";
    },
  },
  {
    title: "Expires",
    className: "hidden w-28 text-muted sm:table-cell",
    cell: ({ expires_at }) => <Expiry at={expires_at} />,
  },
];
