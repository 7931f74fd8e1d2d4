"use client";

import type { ReactNode } from "react";
import { useRuleSet } from "@/app/_client/rules";
import { useChosenSegmentId } from "@/app/_client/segments";
import { Page } from "@/app/_ui/page";
import { Loaded } from "@/app/_ui/states";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import { NoUsageNotice } from "../_shell/no-usage-notice";
import { SegmentSwitcher } from "../_shell/segment-switcher";
import { RuleEditor } from "./rule-editor";
import { RuleTable } from "./rule-table";

export function Rules(): ReactNode {
  const segmentId = useChosenSegmentId() || DEFAULT_SEGMENT_ID;
  return (
    <Page
      title="Rules"
      description="What is aggregated at ingest, and how."
      actions={<SegmentSwitcher />}
    >
      <NoUsageNotice />
      <Loaded query={useRuleSet(segmentId)}>
        {(ruleSet) => (
          <>
            <RuleEditor key={segmentId} segmentId={segmentId} ruleSet={ruleSet} />
            <RuleTable segmentId={segmentId} rules={ruleSet.rules} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
