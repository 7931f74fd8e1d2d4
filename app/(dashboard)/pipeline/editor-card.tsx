import { useMutation, useQueryClient } from "@tanstack/react-query";
import dynamic from "next/dynamic";
import type { ReactNode } from "react";
import {
  PIPELINE_KEY,
  readPipelineVersion,
  savePipeline,
  usePipelineVersions,
  useProblems,
} from "@/app/_client/pipeline";
import { useSettled } from "@/app/_client/settled";
import { Badge } from "@/app/_ui/badge";
import { Button } from "@/app/_ui/button";
import { Card } from "@/app/_ui/card";
import { Select } from "@/app/_ui/fields";
import { formatMoment } from "@/app/_ui/format";
import { ImportButton } from "@/app/_ui/import-button";
import { Notice, Skeleton } from "@/app/_ui/states";
import { useToast } from "@/app/_ui/toast";
import { isError, type Problem } from "@/lib/pipeline/syntax/problem";
import type { PipelineVersion } from "@/lib/pipeline/version-store";
import type { PipelineSource } from "@/lib/serve/log-pipeline";
import { useDraft } from "./draft";
import type { Place } from "./monaco/text-editor";
import { ProblemList } from "./problem-list";

const TextEditor = dynamic(() => import("./monaco/text-editor"), {
  ssr: false,
  loading: () => <Skeleton className="size-full rounded-none" />,
});

const NO_PROBLEMS: Problem[] = [];

interface EditorCardProps {
  source: PipelineSource;
  fileProblems: Problem[] | undefined;
  place: Place | undefined;
  onGo(place: Place): void;
}

export function EditorCard({ source, fileProblems, place, onGo }: EditorCardProps): ReactNode {
  const toast = useToast();
  const queries = useQueryClient();
  const [draft, setDraft] = useDraft();
  const text = draft?.text ?? source.text;
  const isOvertaken = draft !== undefined && draft.basedOn !== source.version;
  // A file's stand-ins for secrets mean nothing to the server's check, so its own findings are shown.
  const check = useProblems(useSettled(source.file ? "" : text));
  const problems = source.file ? fileProblems : check.data;

  const edit = (edited: string): void =>
    setDraft(
      edited === source.text
        ? undefined
        : { text: edited, basedOn: draft?.basedOn ?? source.version },
    );
  const showError = (error: Error): void => toast({ text: error.message, isError: true });

  const save = useMutation({
    mutationFn: () => savePipeline(text, source.version),
    onSettled: () => queries.invalidateQueries({ queryKey: PIPELINE_KEY }),
    onError: showError,
  });
  const canSave = draft !== undefined && !save.isPending && !problems?.some(isError);
  function saveDraft(): void {
    if (!canSave) return;
    save.mutate(undefined, {
      onSuccess({ version }) {
        // What was typed during the save stays a draft.
        setDraft((now) => (!now || now.text === text ? undefined : { ...now, basedOn: version }));
        toast({ text: `Version ${version} is running.` });
      },
    });
  }

  return (
    <Card
      title="Configuration"
      note={
        draft ? (
          <Badge tone="warning">Unsaved</Badge>
        ) : (
          <span className="wrap-anywhere">{describe(source)}</span>
        )
      }
      actions={
        source.file ? (
          <Badge>Read-only</Badge>
        ) : (
          <>
            <History
              latest={source.version}
              onChoose={(version) =>
                readPipelineVersion(version).then((old) => edit(old.text), showError)
              }
            />
            <ImportButton size="small" maxMib={1} onText={edit} />
            {draft && (
              <Button variant="ghost" size="small" onClick={() => setDraft(undefined)}>
                Discard
              </Button>
            )}
            <Button
              variant="primary"
              size="small"
              disabled={!canSave}
              isBusy={save.isPending}
              onClick={saveDraft}
            >
              {isOvertaken && !save.isPending
                ? `Save over version ${source.version}`
                : "Save and run"}
            </Button>
          </>
        )
      }
    >
      <div className="flex h-[max(28rem,calc(100dvh-10.75rem))] flex-col">
        {isOvertaken && !save.isPending && (
          <div className="p-3">
            <Notice tone="warning">
              {`${source.author} saved version ${source.version} while you were editing. Theirs is shown against yours, which is still here.`}
            </Notice>
          </div>
        )}
        <div className="min-h-0 flex-1">
          <TextEditor
            text={text}
            theirs={isOvertaken && !save.isPending ? source.text : undefined}
            isReadOnly={source.file !== undefined}
            problems={problems ?? NO_PROBLEMS}
            place={place}
            onEdit={edit}
            onSave={saveDraft}
          />
        </div>
        <ProblemList problems={problems} error={check.error} onGo={onGo} />
      </div>
    </Card>
  );
}

function History({
  latest,
  onChoose,
}: {
  latest: number;
  onChoose(version: number): void;
}): ReactNode {
  const earlier = usePipelineVersions(latest).data?.versions.filter(
    ({ version }) => version < latest,
  );
  if (!earlier?.length) return null;
  const options = earlier.map((each) => ({ value: String(each.version), label: describe(each) }));
  return (
    <div className="[&_select]:h-7 [&_select]:w-24 [&_select]:min-w-0 [&_select]:text-xs [&_svg]:top-[7px]">
      <Select
        label="Load an earlier version"
        value=""
        options={[{ value: "", label: "History" }, ...options]}
        onChange={(version) => version && onChoose(Number(version))}
      />
    </div>
  );
}

function describe({ version, author, atMs, file }: PipelineVersion & { file?: string }): string {
  if (file) return file;
  return atMs ? `Version ${version}, by ${author} at ${formatMoment(atMs)}` : "Built in";
}
