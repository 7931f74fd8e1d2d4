import { X } from "lucide-react";
import { ToggleGroup } from "radix-ui";
import { useState, type ReactNode } from "react";
import type { TailRow } from "@/app/_client/logs";
import { Button } from "@/app/_ui/button";
import { SearchField, Select, type Option } from "@/app/_ui/fields";
import type { Filters } from "./filters";
import { LEVELS } from "./levels";

const MAX_CHOICES = 200;

interface FilterBarProps {
  filters: Filters;
  /** Hosts and apps are offered as they are seen in these. */
  rows: readonly TailRow[] | undefined;
}

export function FilterBar({ filters: { values, set }, rows }: FilterBarProps): ReactNode {
  const hosts = useSeen(rows, "host");
  const apps = useSeen(rows, "app");
  return (
    <div className="flex flex-wrap items-center gap-2 border-b px-3 py-2.5">
      <SearchField
        label="Search the lines"
        initialValue={values.text}
        onChange={(text) => set("text", text)}
      />
      <ToggleGroup.Root
        type="multiple"
        aria-label="Severities"
        value={values.level.split(",").filter(Boolean)}
        onValueChange={(ids) => set("level", ids.join(","))}
        className="flex rounded-md bg-raised p-0.5"
      >
        {LEVELS.map(({ id, name, color }) => (
          <ToggleGroup.Item
            key={id}
            value={id}
            className="flex h-7 items-center gap-1.5 rounded-[5px] px-2 text-xs font-medium text-muted hover:text-ink data-[state=on]:bg-surface data-[state=on]:text-ink data-[state=on]:shadow-xs sm:px-2.5"
          >
            <span aria-hidden className="size-2 rounded-xs" style={{ background: color }} />
            {name}
          </ToggleGroup.Item>
        ))}
      </ToggleGroup.Root>
      <Select
        label="Host"
        options={optionsOf("All hosts", hosts, values.host)}
        value={values.host}
        onChange={(host) => set("host", host)}
      />
      <Select
        label="App"
        options={optionsOf("All apps", apps, values.app)}
        value={values.app}
        onChange={(app) => set("app", app)}
      />
      {values.label && (
        <Button aria-label={`Remove the filter ${values.label}`} onClick={() => set("label", "")}>
          <code className="max-w-56 truncate text-xs font-normal">{values.label}</code>
          <X aria-hidden className="size-3.5 text-muted" />
        </Button>
      )}
    </div>
  );
}

function optionsOf(all: string, seen: readonly string[], chosen: string): Array<Option<string>> {
  const names = [...new Set([...seen, chosen])].filter(Boolean).sort();
  return [{ value: "", label: all }, ...names.map((name) => ({ value: name, label: name }))];
}

/** Remembers them, so that choosing one host does not take the others off the list. */
function useSeen(rows: readonly TailRow[] | undefined, field: "host" | "app"): readonly string[] {
  const [seen, setSeen] = useState<readonly string[]>([]);
  const names = new Set(seen);
  for (const row of rows ?? []) {
    if (names.size >= MAX_CHOICES) break;
    const name = "entry" in row && row.entry[field];
    if (name) names.add(name);
  }
  if (names.size > seen.length) setSeen([...names]);
  return seen;
}
