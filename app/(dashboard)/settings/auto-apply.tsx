import { useState, type ReactNode } from "react";
import { changeConfig, useAutoApplyState, useConfig } from "@/app/_client/config";
import { isPending, useRecommendations } from "@/app/_client/recommendations";
import { useSave } from "@/app/_client/save";
import { changeSegment, useSegmentOverview } from "@/app/_client/segment-edits";
import { inSegment } from "@/app/_client/segments";
import { Switch, type Option } from "@/app/_ui/fields";
import { FormDialog } from "@/app/_ui/form-dialog";
import { formatMoment, withLocalTimes } from "@/app/_ui/format";
import { Loaded, Notice } from "@/app/_ui/states";
import type { AutoApplyState } from "@/lib/recommendations/auto-applier";
import { modeOf, settingOf, type AutoApplyMode } from "@/lib/recommendations/auto-apply-mode";
import type { SegmentSummary } from "@/lib/segments/overview";
import { plural } from "@/lib/text/plural";

const MODES: Array<Option<AutoApplyMode>> = [
  { value: "off", label: "Off" },
  { value: "no-increase", label: "No increase" },
  { value: "unbounded", label: "Everything" },
];

const EFFECTS = {
  "no-increase": "It applies recommendations as long as the segment's series do not grow in all.",
  unbounded: "It applies every recommendation, also one that stores more series to mend a query.",
};

export function AutoApply(): ReactNode {
  const overview = useSegmentOverview();
  const config = useConfig();
  const state = useAutoApplyState().data;
  const isOnAnywhere = (state?.segments.length ?? 0) > 0;
  return (
    <Loaded query={overview}>
      {({ segments }) => (
        <Loaded query={config}>
          {({ auto_apply }) => (
            <>
              {state && isOnAnywhere && state.holds.length > 0 && (
                <div className="border-b p-3">
                  <Notice tone="info">
                    <Holds title="On hold" holds={state.holds} />
                  </Notice>
                </div>
              )}
              <ul aria-label="Auto-apply by segment" className="max-h-96 divide-y overflow-y-auto">
                {segments.map((segment) => (
                  <SegmentRow
                    key={segment.id}
                    segment={segment}
                    mode={modeOf(segment.definition ? segment.definition.auto_apply : auto_apply)}
                    state={state}
                  />
                ))}
              </ul>
              {state?.lastAppliedAtMs && (
                <p className="border-t px-4 py-2.5 text-xs text-muted">
                  It last changed a rule at {formatMoment(state.lastAppliedAtMs)}.
                </p>
              )}
            </>
          )}
        </Loaded>
      )}
    </Loaded>
  );
}

function Holds({ title, holds }: { title: string; holds: string[] }): ReactNode {
  return (
    <>
      <p className="font-medium">{title}</p>
      {holds.map((hold) => (
        <p key={hold} className="text-xs/5">
          {withLocalTimes(hold)}
        </p>
      ))}
    </>
  );
}

interface SegmentRowProps {
  segment: SegmentSummary;
  mode: AutoApplyMode;
  state: AutoApplyState | undefined;
}

function SegmentRow({
  segment: { id, name, definition },
  mode,
  state,
}: SegmentRowProps): ReactNode {
  const [asked, setAsked] = useState<keyof typeof EFFECTS>();
  const verdicts = useRecommendations().data?.verdicts;
  const pending = verdicts && inSegment(verdicts, id).filter(isPending).length;
  const passedOver = state?.segments.find(({ segmentId }) => segmentId === id)?.passedOver ?? [];

  function write(wanted: AutoApplyMode): Promise<void> {
    const fields = { auto_apply: settingOf(wanted) };
    return definition ? changeSegment(id, fields) : changeConfig(() => fields);
  }
  const turnOff = useSave(() => write("off"), `Auto-apply is off for ${name}.`);

  return (
    <li className="flex flex-wrap items-center gap-x-3 gap-y-1.5 px-4 py-2">
      <span className="max-w-full truncate font-medium sm:w-40">{name}</span>
      <span className="mr-auto text-xs text-muted">
        {pending !== undefined &&
          (pending > 0 ? `${plural(pending, "recommendation")} to apply` : "Nothing to apply")}
        {passedOver.length > 0 && (
          <span title={passedOver.map(({ metric, reason }) => `${metric}: ${reason}`).join("\n")}>
            , {passedOver.length} left to you
          </span>
        )}
      </span>
      <Switch
        label={`Auto-apply for ${name}`}
        options={MODES}
        value={mode}
        onChange={(wanted) => (wanted === "off" ? turnOff.mutate() : setAsked(wanted))}
      />
      {asked && (
        <FormDialog
          title={`Auto-apply in ${name}?`}
          description={EFFECTS[asked]}
          action="Turn on"
          onSubmit={() => write(asked)}
          onClose={() => setAsked(undefined)}
        >
          <p>
            Rules will change without anyone seeing their impact first
            {pending ? `, starting with ${plural(pending, "recommendation")}` : ""}. Each change is
            in the history, and can be restored from there.
          </p>
          {state && state.holds.length > 0 && (
            <Notice tone="info">
              <Holds title="It will wait" holds={state.holds} />
            </Notice>
          )}
        </FormDialog>
      )}
    </li>
  );
}
