import { FileSearch, X } from "lucide-react";
import { useState, type ReactNode } from "react";
import { deleteImport, useUsage } from "@/app/_client/usage";
import { Button } from "@/app/_ui/button";
import { Card } from "@/app/_ui/card";
import { FormDialog } from "@/app/_ui/form-dialog";
import { formatCount, formatMoment } from "@/app/_ui/format";
import { EmptyState, Loaded, Notice } from "@/app/_ui/states";
import { Table, type Column } from "@/app/_ui/table";
import { plural } from "@/lib/text/plural";
import type { SourceHealth } from "@/lib/usage/usage";

const KINDS: Record<SourceHealth["kind"], string> = {
  import: "Import",
  file: "File",
  grafana: "Grafana",
  store: "Store",
};
const SHOWN_FAILURES = 3;

export function Sources(): ReactNode {
  const query = useUsage();
  const [forgetting, setForgetting] = useState<SourceHealth>();
  const forget: Column<SourceHealth> = {
    title: "Forget",
    isTitleHidden: true,
    className: "w-14 text-right",
    cell: (source) =>
      source.kind === "import" && (
        <Button
          variant="ghost"
          size="square"
          icon={X}
          aria-label={`Forget ${source.name}`}
          onClick={() => setForgetting(source)}
        />
      ),
  };

  return (
    <Card title="Sources">
      <Loaded query={query}>
        {({ sources }) => {
          if (sources.length === 0) {
            return (
              <EmptyState icon={FileSearch} title="No sources yet">
                Import dashboards and rule files, or start Metricfold with{" "}
                <code>--grafana-url</code> or <code>--usage-files</code>.
              </EmptyState>
            );
          }
          const failing = sources.filter(({ error }) => error);
          return (
            <>
              {failing.length > 0 && (
                <div className="flex flex-col gap-2 border-b p-3">
                  {failing.slice(0, SHOWN_FAILURES).map((source) => (
                    <Notice key={keyOf(source)} tone="danger">
                      {source.error?.includes(source.name) ? "" : `${source.name}: `}
                      {source.error}
                    </Notice>
                  ))}
                </div>
              )}
              <Table
                label="Sources"
                columns={[...COLUMNS, forget]}
                rows={[...failing, ...sources.filter(({ error }) => !error)]}
                keyOf={keyOf}
                heightClass="max-h-[26rem]"
              />
            </>
          );
        }}
      </Loaded>
      {forgetting && (
        <FormDialog
          title={`Forget ${forgetting.name}?`}
          description={`It holds ${plural(forgetting.queries, "query", "queries")}.`}
          action="Forget"
          isDanger
          onSubmit={() => deleteImport(forgetting.name)}
          onClose={() => setForgetting(undefined)}
        >
          <p>Labels that nothing else reads may then be recommended for aggregation.</p>
        </FormDialog>
      )}
    </Card>
  );
}

function Health({ source: { error, unparsed } }: { source: SourceHealth }): ReactNode {
  const [text, tone] = error
    ? ["Failing", "bg-danger"]
    : unparsed > 0
      ? [`${formatCount(unparsed)} unparsed`, "bg-warning"]
      : ["Healthy", "bg-accent"];
  return (
    <span
      title={error}
      className={`flex items-center gap-2 ${error || unparsed > 0 ? "" : "text-muted"}`}
    >
      <span className={`size-1.5 shrink-0 rounded-full ${tone}`} />
      {text}
    </span>
  );
}

function keyOf({ kind, name }: SourceHealth): string {
  return `${kind}:${name}`;
}

const COLUMNS: Array<Column<SourceHealth>> = [
  {
    title: "Source",
    sortBy: ({ name }) => name,
    cell: ({ name }) => (
      <span title={name} className="font-medium">
        {name}
      </span>
    ),
  },
  {
    title: "Kind",
    className: "hidden w-20 text-muted lg:table-cell",
    cell: ({ kind }) => KINDS[kind],
  },
  {
    title: "Health",
    className: "w-30",
    cell: (source) => <Health source={source} />,
  },
  {
    title: "Queries",
    className: "hidden w-20 text-right sm:table-cell",
    sortBy: ({ queries }) => queries,
    cell: ({ queries }) => formatCount(queries),
  },
  {
    title: "Last read",
    className: "hidden w-34 text-right text-muted lg:table-cell",
    sortBy: ({ readAtMs }) => readAtMs ?? 0,
    cell: ({ readAtMs }) => (readAtMs ? formatMoment(readAtMs) : "Never"),
  },
];
