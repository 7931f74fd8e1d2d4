import { useMutation, useQueryClient } from "@tanstack/react-query";
import { CircleAlert, CircleCheck, FileUp } from "lucide-react";
import { useState, type ReactNode } from "react";
import { importFile } from "@/app/_client/usage";
import { FileButton } from "@/app/_ui/file-button";
import { messageOf } from "@/lib/errors/user-error";
import { plural } from "@/lib/text/plural";
import { useFileDrop } from "./use-file-drop";

interface Outcome {
  name: string;
  text: string;
  isError?: boolean;
}

export function Importer(): ReactNode {
  const client = useQueryClient();
  const [outcomes, setOutcomes] = useState<Outcome[]>([]);
  const upload = useMutation({
    async mutationFn(files: File[]) {
      setOutcomes([]);
      const names = new Set<string>();
      for (const file of files) {
        const outcome = names.has(file.name) ? repeated(file) : await importOne(file);
        names.add(file.name);
        setOutcomes((earlier) => [...earlier, outcome]);
      }
    },
    onSettled: () => void client.invalidateQueries(),
  });
  const isDragging = useFileDrop(upload.mutate);

  return (
    <section
      aria-label="Import"
      className={`flex min-w-0 flex-col rounded-lg border border-dashed transition-colors ${isDragging ? "border-accent bg-accent-soft" : "border-line-strong"}`}
    >
      <div className="flex flex-1 flex-col items-center justify-center px-6 py-8 text-center">
        <FileUp
          aria-hidden
          className={`mb-3 size-9 rounded-lg p-2 ${isDragging ? "text-accent" : "bg-raised text-muted"}`}
        />
        <h2 className="font-medium">{isDragging ? "Drop to import" : "Drop files to import"}</h2>
        <p className="mt-1 max-w-64 text-xs/5 text-muted">
          Grafana dashboards, Prometheus rule files and query logs. Each replaces the import of its
          name.
        </p>
        <FileButton isMultiple className="mt-3" isBusy={upload.isPending} onFiles={upload.mutate}>
          Choose files
        </FileButton>
      </div>
      <div role="status">
        {outcomes.length > 0 && (
          <ul
            aria-label="Imported files"
            tabIndex={0}
            className="max-h-44 divide-y overflow-y-auto rounded-b-lg border-t bg-surface text-xs/5"
          >
            {outcomes.map(({ name, text, isError }, index) => {
              const Icon = isError ? CircleAlert : CircleCheck;
              return (
                <li key={index} className="flex gap-2 px-3 py-2 wrap-anywhere">
                  <Icon
                    aria-hidden
                    className={`mt-0.75 size-3.5 shrink-0 ${isError ? "text-danger" : "text-accent"}`}
                  />
                  <p>
                    <span className="font-medium">{name}</span>:{" "}
                    <span className={isError ? "text-danger" : "text-muted"}>{text}</span>
                  </p>
                </li>
              );
            })}
          </ul>
        )}
      </div>
    </section>
  );
}

async function importOne(file: File): Promise<Outcome> {
  const { name } = file;
  try {
    const { queries, unparsed } = await importFile(file);
    const rest = unparsed.length > 0 ? `, ${unparsed.length} unparsed` : "";
    return { name, text: plural(queries, "query", "queries") + rest };
  } catch (error) {
    // The server's message may start with the name too.
    const message = messageOf(error);
    const isNamed = message.toLowerCase().startsWith(`${name.toLowerCase()}: `);
    return { name, text: isNamed ? message.slice(name.length + 2) : message, isError: true };
  }
}

function repeated({ name }: File): Outcome {
  return { name, text: "another of these files has this name; rename one", isError: true };
}
