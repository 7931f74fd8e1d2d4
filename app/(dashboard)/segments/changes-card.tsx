import { History } from "lucide-react";
import type { ReactNode } from "react";
import { useChange, useChanges } from "@/app/_client/changes";
import { useUrlState } from "@/app/_client/url-state";
import { Badge } from "@/app/_ui/badge";
import { Card } from "@/app/_ui/card";
import { Dialog } from "@/app/_ui/dialog";
import { formatMoment } from "@/app/_ui/format";
import { EmptyState, Loaded } from "@/app/_ui/states";
import { Table, type Column } from "@/app/_ui/table";
import { compareFields, type ChangeEntry, type Difference } from "@/lib/changes/change";
import { plural } from "@/lib/text/plural";
import { LIST_HEIGHT } from "./card-parts";

const SHOWN_DIFFERENCES = 200;

/** Every kind of change that bears on a segment. `?change=` names the one that is open. */
export function ChangesCard({ segmentId }: { segmentId: string }): ReactNode {
  const query = useChanges({ segmentId });
  const [openId, setOpenId] = useUrlState("change");
  const opened = query.data?.find(({ id }) => String(id) === openId);
  const columns: Array<Column<ChangeEntry>> = [
    {
      title: "Change",
      cell: ({ id, summary }) => (
        <button
          title={summary}
          className="block max-w-full truncate hover:text-accent hover:underline"
          onClick={() => setOpenId(String(id))}
        >
          {summary}
        </button>
      ),
    },
    {
      title: "By",
      className: "hidden w-24 text-muted sm:table-cell",
      cell: ({ author }) => author,
    },
    {
      title: "When",
      className: "w-34 text-right text-muted",
      cell: ({ atMs }) => formatMoment(atMs),
    },
  ];
  return (
    <Card title="History">
      <Loaded query={query}>
        {(changes) => (
          <Table
            label="Changes"
            columns={columns}
            rows={changes}
            keyOf={({ id }) => String(id)}
            heightClass={LIST_HEIGHT}
            empty={<EmptyState icon={History} title="Nothing has been changed yet" />}
          />
        )}
      </Loaded>
      {opened && <ChangeDrawer change={opened} onClose={() => setOpenId("")} />}
    </Card>
  );
}

function ChangeDrawer({ change, onClose }: { change: ChangeEntry; onClose(): void }): ReactNode {
  const { id, summary, author, atMs } = change;
  return (
    <Dialog
      placement="side"
      title={summary}
      description={`By ${author} at ${formatMoment(atMs)}.`}
      onClose={onClose}
    >
      <Loaded query={useChange(id)}>
        {({ differences }) => (
          <ul
            aria-label="Differences"
            tabIndex={0}
            className="divide-y rounded-lg border text-xs/5"
          >
            {differences.slice(0, SHOWN_DIFFERENCES).map((difference, index) => (
              <DifferenceItem key={index} difference={difference} />
            ))}
            {differences.length > SHOWN_DIFFERENCES && (
              <li className="px-3 py-2 text-muted">
                and {plural(differences.length - SHOWN_DIFFERENCES, "other")}
              </li>
            )}
          </ul>
        )}
      </Loaded>
    </Dialog>
  );
}

function DifferenceItem({ difference }: { difference: Difference }): ReactNode {
  const { name, before, after } = difference;
  return (
    <li className="px-3 py-2.5 wrap-anywhere">
      <div className="flex items-start justify-between gap-3">
        <code className="font-medium">{name}</code>
        {before && after ? (
          <Badge tone="info">changed</Badge>
        ) : (
          <Badge tone={after ? "accent" : "warning"}>{after ? "added" : "removed"}</Badge>
        )}
      </div>
      <dl className="mt-1 grid grid-cols-[auto_1fr] gap-x-4 font-mono text-[11px]">
        {compareFields(difference).map((field) => (
          <div key={field.name} className="contents">
            <dt className="text-muted">{field.name}</dt>
            <dd>
              {field.before !== undefined && (
                <del className="block text-danger">{JSON.stringify(field.before)}</del>
              )}
              {field.after !== undefined && (
                <ins className="block text-accent no-underline">{JSON.stringify(field.after)}</ins>
              )}
            </dd>
          </div>
        ))}
      </dl>
    </li>
  );
}
