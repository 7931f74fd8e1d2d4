import { History as HistoryIcon, Undo2 } from "lucide-react";
import type { ReactNode } from "react";
import { restoreRuleSet, useChange, useChanges } from "@/app/_client/changes";
import { useUrlState } from "@/app/_client/url-state";
import { Button } from "@/app/_ui/button";
import { Card } from "@/app/_ui/card";
import { Dialog } from "@/app/_ui/dialog";
import { formatCount, formatMoment } from "@/app/_ui/format";
import { EmptyState, Loaded } from "@/app/_ui/states";
import { Table, type Column } from "@/app/_ui/table";
import { useToast } from "@/app/_ui/toast";
import type { ChangeEntry } from "@/lib/changes/change";
import { listDifferences } from "@/lib/rules/differences";
import type { RuleSet } from "@/lib/rules/edition";
import { formatRules } from "@/lib/rules/format-rules";
import { usePropose } from "../_impact/proposals";
import { DifferenceList } from "./difference-list";

interface HistoryProps {
  segmentId: string;
  ruleSet: RuleSet;
}

/** The changes to a segment's rules. `?change=` names the one that is open. */
export function History({ segmentId, ruleSet }: HistoryProps): ReactNode {
  const query = useChanges({ segmentId, subject: "rules" });
  const [openId, setOpenId] = useUrlState("change");
  const opened = query.data?.find(({ id }) => String(id) === openId);

  const summary: Column<ChangeEntry> = {
    title: "Change",
    cell: ({ id, summary }) => (
      <button
        className="block max-w-full truncate font-medium hover:text-accent hover:underline"
        onClick={() => setOpenId(String(id))}
      >
        {summary}
      </button>
    ),
  };
  return (
    <Card title="History">
      <Loaded query={query}>
        {(changes) => (
          <Table
            label="Changes to the rules"
            columns={[summary, ...COLUMNS]}
            rows={changes}
            keyOf={({ id }) => String(id)}
            heightClass="max-h-96"
            empty={<EmptyState icon={HistoryIcon} title="These rules have never changed" />}
          />
        )}
      </Loaded>
      {opened && (
        <ChangeDrawer
          change={opened}
          segmentId={segmentId}
          ruleSet={ruleSet}
          onClose={() => setOpenId("")}
        />
      )}
    </Card>
  );
}

const COLUMNS: Array<Column<ChangeEntry>> = [
  {
    title: "Rules",
    className: "hidden w-56 text-xs text-muted lg:table-cell",
    cell: ({ added, changed, removed }) =>
      Object.entries({ added, changed, removed })
        .flatMap(([verb, count]) => (count > 0 ? `${formatCount(count)} ${verb}` : []))
        .join(", "),
  },
  { title: "By", className: "hidden w-36 text-muted sm:table-cell", cell: ({ author }) => author },
  {
    title: "When",
    className: "w-36 text-right text-muted",
    cell: ({ atMs }) => formatMoment(atMs),
  },
];

interface ChangeDrawerProps extends HistoryProps {
  change: ChangeEntry;
  onClose(): void;
}

function ChangeDrawer({ change, segmentId, ruleSet, onClose }: ChangeDrawerProps): ReactNode {
  const { id, summary, author, atMs, version = 0 } = change;
  const query = useChange(id);
  const propose = usePropose();
  const toast = useToast();
  const text = query.data?.rules && formatRules(query.data.rules.after);
  const isInForce = text === formatRules(ruleSet.rules);

  function restore(restored: string): void {
    propose({
      title: `Restore the rules of ${formatMoment(atMs)}?`,
      action: "Restore",
      change: { segmentId, text: restored },
      async save() {
        await restoreRuleSet(segmentId, version, ruleSet.etag);
        toast({ text: "The rules are restored and in force." });
      },
      onSaved: onClose,
    });
  }

  const footer = (
    <Button icon={Undo2} disabled={!text || isInForce} onClick={() => text && restore(text)}>
      {isInForce ? "This version is in force" : "Restore this version"}
    </Button>
  );
  return (
    <Dialog
      placement="side"
      title={summary}
      description={`Version ${version}, by ${author} at ${formatMoment(atMs)}.`}
      footer={footer}
      onClose={onClose}
    >
      <Loaded query={query}>
        {({ rules }) => {
          const differences = listDifferences(rules?.before ?? [], rules?.after ?? []);
          return differences.length > 0 ? (
            <DifferenceList label="Differences" differences={differences} />
          ) : (
            <p className="text-muted">No rule changed, though their order may have.</p>
          );
        }}
      </Loaded>
    </Dialog>
  );
}
