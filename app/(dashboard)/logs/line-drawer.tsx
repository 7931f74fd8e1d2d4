import { ListFilter } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "@/app/_ui/button";
import { Dialog } from "@/app/_ui/dialog";
import { Section } from "@/app/_ui/section";
import { Snippet } from "@/app/_ui/snippet";
import { Notice } from "@/app/_ui/states";
import type { TailEntry } from "@/lib/logs/entry";
import type { FilterName } from "./filters";
import { levelOf } from "./levels";

type Filter = [name: FilterName, value: string];
type Fact = [name: string, value: string | undefined, filter?: Filter];

interface LineDrawerProps {
  entry: TailEntry;
  onFilter(...filter: Filter): void;
  onClose(): void;
}

export function LineDrawer({ entry, onFilter, onClose }: LineDrawerProps): ReactNode {
  const { severity, host = "", app = "", problem } = entry;
  const sections: Record<string, Fact[]> = {
    Header: [
      ["Severity", severity, ["level", levelOf(severity)?.id ?? ""]],
      ["Facility", entry.facility],
      ["Host", host, ["host", host]],
      ["App", app, ["app", app]],
      ["Process", entry.procId],
      ["Message id", entry.msgId],
      ["Sent at", entry.sentAt],
    ],
    "Structured data": Object.entries(entry.structuredData ?? {}).flatMap(([id, parameters]) =>
      Object.entries(parameters).map(([name, value]): Fact => [`${id} ${name}`, value]),
    ),
    Labels: Object.entries(entry.labels).map(([name, value]) => [
      name,
      value,
      ["label", `${name}=${value}`],
    ]),
    Received: [
      ["From", entry.peer],
      ["By", entry.source],
    ],
  };
  const time = new Date(entry.timestamp).toLocaleString("en-US", {
    dateStyle: "medium",
    timeStyle: "long",
    hourCycle: "h23",
  });

  return (
    <Dialog
      placement="side"
      title={app && host ? `${app} on ${host}` : app || host || entry.peer}
      description={time}
      onClose={onClose}
    >
      {problem && (
        <Notice tone="warning">{`${problem[0].toUpperCase()}${problem.slice(1)}.`}</Notice>
      )}
      <Snippet text={entry.line} />
      {Object.entries(sections).map(([title, facts]) => {
        const known = facts.filter(([, value]) => value);
        return (
          known.length > 0 && (
            <Section key={title} title={title}>
              <Facts facts={known} onFilter={onFilter} />
            </Section>
          )
        );
      })}
    </Dialog>
  );
}

function Facts({
  facts,
  onFilter,
}: { facts: Fact[] } & Pick<LineDrawerProps, "onFilter">): ReactNode {
  return (
    <dl className="divide-y rounded-lg border">
      {facts.map(([name, value, filter]) => (
        <div key={name} className="flex min-h-8 items-center gap-3 pr-0.5 pl-3">
          <dt className="w-2/5 shrink-0 py-1 wrap-anywhere text-muted sm:w-40">{name}</dt>
          <dd className="flex min-w-0 flex-1 items-center justify-between gap-2">
            <code className="py-1 text-xs wrap-anywhere">{value}</code>
            {filter && (
              <Button
                variant="ghost"
                size="small"
                icon={ListFilter}
                title="Show only lines like this"
                aria-label={`Show only ${name} ${value}`}
                onClick={() => onFilter(...filter)}
              />
            )}
          </dd>
        </div>
      ))}
    </dl>
  );
}
