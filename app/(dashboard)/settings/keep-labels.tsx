import { X } from "lucide-react";
import { useMemo, useState, type ReactNode } from "react";
import { changeConfig, useConfig } from "@/app/_client/config";
import { useMetrics } from "@/app/_client/inventory";
import { useSave } from "@/app/_client/save";
import { Button } from "@/app/_ui/button";
import { TextField } from "@/app/_ui/field";
import { Loaded } from "@/app/_ui/states";
import { splitNames } from "@/lib/text/split-names";

export function KeepLabels(): ReactNode {
  return (
    <Loaded query={useConfig()}>{(config) => <Labels kept={config.keep_labels ?? []} />}</Loaded>
  );
}

function Labels({ kept }: { kept: string[] }): ReactNode {
  const [text, setText] = useState("");
  const metrics = useMetrics("").data;
  const known = useMemo(
    () => new Set(metrics?.flatMap(({ labels }) => labels.map(({ name }) => name))),
    [metrics],
  );
  const save = useSave(
    (change: (labels: string[]) => string[]) =>
      changeConfig(({ keep_labels }) => ({ keep_labels: change(keep_labels ?? []) })),
    "Saved the labels to keep.",
  );

  return (
    <div className="flex flex-col gap-3 p-4">
      <form
        className="flex max-w-sm items-end gap-2"
        onSubmit={(event) => {
          event.preventDefault();
          save.mutate((labels) => [...new Set([...labels, ...splitNames(text)])], {
            onSuccess: () => setText(""),
          });
        }}
      >
        <TextField
          label="Label"
          placeholder="A name, or several"
          suggestions={[...known].filter((name) => !kept.includes(name)).sort()}
          value={text}
          onChange={setText}
        />
        <Button type="submit" disabled={text.trim() === ""} isBusy={save.isPending}>
          Keep
        </Button>
      </form>
      {kept.length === 0 ? (
        <p className="text-xs/6 text-muted">
          None yet: usage and exemptions alone decide what stays.
        </p>
      ) : (
        <ul aria-label="Kept labels" className="flex flex-wrap gap-1.5">
          {kept.map((name) => (
            <li key={name} className="flex max-w-full items-center rounded-md bg-raised pl-2">
              <code className="truncate text-xs">{name}</code>
              <button
                aria-label={`Stop keeping ${name}`}
                disabled={save.isPending}
                className="grid size-6 shrink-0 place-items-center rounded-md text-muted hover:text-ink"
                onClick={() => save.mutate((labels) => labels.filter((label) => label !== name))}
              >
                <X aria-hidden className="size-3" />
              </button>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
