"use client";

import { Plus } from "lucide-react";
import { useState, type ReactNode } from "react";
import { useRuleSet } from "@/app/_client/rules";
import { useChosenSegmentId, useSegmentNames } from "@/app/_client/segments";
import { useUrlState } from "@/app/_client/url-state";
import { Button } from "@/app/_ui/button";
import { Page } from "@/app/_ui/page";
import { Loaded } from "@/app/_ui/states";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import { NoUsageNotice } from "../_shell/no-usage-notice";
import { SegmentSwitcher } from "../_shell/segment-switcher";
import { TrialList } from "../_trials/trial-list";
import { useDraft } from "./draft";
import { History } from "./history";
import { RuleEditor } from "./rule-editor";
import { RuleForm } from "./rule-form";
import { RuleTable } from "./rule-table";
import { TransferButtons } from "./transfer-buttons";

export function Rules(): ReactNode {
  const segmentId = useChosenSegmentId() || DEFAULT_SEGMENT_ID;
  return <SegmentRules key={segmentId} segmentId={segmentId} />;
}

function SegmentRules({ segmentId }: { segmentId: string }): ReactNode {
  const query = useRuleSet(segmentId);
  const name = useSegmentNames().get(segmentId);
  const draftState = useDraft(segmentId);
  const [, setDraft] = draftState;
  const [openMetric, setOpenMetric] = useUrlState("rule");
  const [isAdding, setAdding] = useState(false);
  const ruleSet = query.data;
  const opened = ruleSet?.rules.find(({ metric }) => metric === openMetric);

  function closeForm(): void {
    setAdding(false);
    setOpenMetric("");
  }

  const actions = (
    <>
      <SegmentSwitcher />
      {ruleSet && (
        <>
          <TransferButtons
            fileName={segmentId === DEFAULT_SEGMENT_ID ? "rules.json" : `rules-${name}.json`}
            rules={ruleSet.rules}
            onImport={(text) => setDraft({ text, base: ruleSet })}
          />
          <Button icon={Plus} onClick={() => setAdding(true)}>
            New rule
          </Button>
        </>
      )}
    </>
  );
  return (
    <Page title="Rules" description="What is aggregated at ingest, and how." actions={actions}>
      <NoUsageNotice />
      <TrialList segmentId={segmentId} />
      <Loaded query={query}>
        {(loaded) => (
          <>
            <RuleEditor segmentId={segmentId} ruleSet={loaded} draftState={draftState} />
            <RuleTable segmentId={segmentId} rules={loaded.rules} onOpen={setOpenMetric} />
            <History segmentId={segmentId} ruleSet={loaded} />
            {(opened || isAdding) && (
              <RuleForm
                segmentId={segmentId}
                rules={loaded.rules}
                rule={opened}
                onClose={closeForm}
              />
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}
