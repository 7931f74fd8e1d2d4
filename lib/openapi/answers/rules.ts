import { z } from "zod";
import type * as reports from "@/lib/aggregation/reports";
import { SUBJECTS, type ChangeDetail, type ChangeEntry } from "@/lib/changes/change";
import type * as layout from "@/lib/gitops/layout";
import type * as impact from "@/lib/impact/impact";
import type * as rule from "@/lib/rules/rule";
import { RuleSchema } from "@/lib/rules/rule-schema";
import type * as overview from "@/lib/segments/overview";
import { SegmentSchema, type Segment } from "@/lib/segments/segment";
import type * as report from "@/lib/trials/report";
import type * as trial from "@/lib/trials/trial";
import { count, describing, text, timeMs } from "./describing";
import { Usage } from "./usage";

// What is stored has passed these, and is returned as it was spelled.
export const Rule = RuleSchema as z.ZodType as z.ZodType<rule.Rule>;
const StoredSegment = SegmentSchema as z.ZodType as z.ZodType<Segment>;
const anyObject: z.ZodType<object> = z.looseObject({});

export const RuleCounts = describing<reports.RuleCount[]>()(
  z.array(
    z.object({
      segmentId: text,
      metric: text,
      received: count,
      stored: count,
      nativeHistograms: count,
    }),
  ),
);

const Differences = z.array(
  z.object({ name: text, before: anyObject.optional(), after: anyObject.optional() }),
);
export const Change = describing<ChangeEntry>()(
  z.object({
    id: count,
    subject: z.enum(SUBJECTS),
    segmentId: text.optional(),
    segmentName: text.optional(),
    summary: text,
    version: count.optional(),
    author: text,
    atMs: timeMs,
    added: count,
    changed: count,
    removed: count,
  }),
);
export const ChangeWithDifferences = describing<ChangeDetail>()(
  Change.extend({
    differences: Differences,
    rules: z.object({ before: z.array(Rule), after: z.array(Rule) }).optional(),
  }),
);

const SeriesChange = z.object({ before: count, after: count });
export const BrokenUsage = Usage.extend({ segmentId: text, metric: text, reason: text });
export const Impact = describing<impact.Impact>()(
  z.object({
    series: SeriesChange,
    metricCount: count,
    metrics: z.array(SeriesChange.extend({ segmentId: text, metric: text })),
    usageCount: count,
    brokenCount: count,
    broken: z.array(BrokenUsage),
    mendedCount: count,
  }),
);
export const CheckResult = describing<impact.CheckResult>()(
  z.object({ queries: count, broken: z.array(BrokenUsage) }),
);

export const LayoutPreview = describing<layout.LayoutPreview>()(
  z.object({
    changes: z.array(
      z.object({
        subject: z.enum(["segments", "rules"]),
        segmentId: text,
        segmentName: text,
        differences: Differences,
      }),
    ),
    impact: Impact.optional(),
  }),
);

export const SegmentOverview = describing<overview.SegmentOverview>()(
  z.object({
    label: text.nullable(),
    segments: z.array(
      z.object({
        id: text,
        name: text,
        definition: StoredSegment.optional(),
        values: z.array(text),
        ruleCount: count,
      }),
    ),
  }),
);
export const SegmentPreview = describing<overview.SegmentPreview>()(
  z.object({
    label: text,
    values: z.array(z.object({ value: text, series: count })),
    impact: Impact,
  }),
);

export const Trial = describing<trial.Trial>()(
  z.object({
    segmentId: text,
    metric: text,
    rule: Rule,
    formerRule: Rule.optional(),
    startedAtMs: timeMs.optional(),
  }),
);
const Points = z.array(z.tuple([timeMs, z.number().nullable()]));
const Finding = Usage.extend({
  outcome: z.enum(["same", "different", "broken", "no-data"]),
  explanation: text,
  deviation: z.number().optional(),
  readyAtMs: timeMs.optional(),
  lines: z.array(z.object({ name: text, raw: Points, aggregated: Points, deviation: z.number() })),
});
export const TrialReport = describing<report.TrialReport>()(
  z.object({ trial: Trial, queryCount: count, findings: z.array(Finding) }),
);
