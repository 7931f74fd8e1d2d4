"use client";

import { Lock, Workflow } from "lucide-react";
import { useState, type ReactNode } from "react";
import { isRefusal, usePipeline, usePipelineStatus } from "@/app/_client/pipeline";
import { Card, CARD_CLASS } from "@/app/_ui/card";
import { Page } from "@/app/_ui/page";
import { EmptyState, Loaded, Notice, NotLoaded } from "@/app/_ui/states";
import type { ComponentStatus } from "@/lib/pipeline/status";
import { describeProblem, isError } from "@/lib/pipeline/syntax/problem";
import type { PipelineSource } from "@/lib/serve/log-pipeline";
import { ComponentList } from "./component-list";
import { EditorCard } from "./editor-card";
import type { Place } from "./monaco/text-editor";

export function Pipeline(): ReactNode {
  const source = usePipeline();
  return (
    <Page
      title="Pipeline"
      description="Where syslog comes in and where it goes, in Alloy's syntax."
    >
      {source.data ? (
        <Workbench source={source.data} />
      ) : (
        <div className={CARD_CLASS}>
          {isRefusal(source.error) ? (
            <EmptyState icon={Lock} title="Only an admin can see the pipeline">
              Sign in with a key that has the Admin role.
            </EmptyState>
          ) : (
            <NotLoaded error={source.error?.message} onRetry={() => source.refetch()} />
          )}
        </div>
      )}
    </Page>
  );
}

function Workbench({ source }: { source: PipelineSource }): ReactNode {
  const status = usePipelineStatus();
  const [place, setPlace] = useState<Place>();
  const refusal = status.data?.problems.find(isError);

  return (
    <>
      {refusal && (
        <Notice tone="danger">{`This text is not the one that runs, because of ${describeProblem(refusal)}`}</Notice>
      )}
      <div className="grid items-start gap-4 xl:grid-cols-[minmax(0,1fr)_26rem]">
        <EditorCard
          source={source}
          fileProblems={status.data?.problems}
          place={place}
          onGo={setPlace}
        />
        <Card title="Components" note={status.error?.message ?? summarize(status.data?.components)}>
          <Loaded query={status}>
            {({ components }) =>
              components.length > 0 ? (
                <ComponentList components={components} onGo={setPlace} />
              ) : (
                <EmptyState icon={Workflow} title="Nothing is running">
                  Add a <code className="text-xs">loki.source.syslog</code> to receive syslog.
                </EmptyState>
              )
            }
          </Loaded>
        </Card>
      </div>
    </>
  );
}

function summarize(components: readonly ComponentStatus[] = []): string | undefined {
  if (components.length === 0) return undefined;
  const troubled = components.filter(
    ({ health, warning }) => health !== "healthy" || warning,
  ).length;
  if (troubled === 0) return "All healthy";
  return `${troubled} of ${components.length} ${troubled === 1 ? "needs" : "need"} a look`;
}
