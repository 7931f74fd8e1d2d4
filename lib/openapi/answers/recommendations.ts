import { z } from "zod";
import type * as browse from "@/lib/inventory/browse";
import { METRIC_TYPES } from "@/lib/inventory/metadata";
import type * as autoApplier from "@/lib/recommendations/auto-applier";
import type * as recommendation from "@/lib/recommendations/recommendation";
import {
  CANDIDATE_REASONS,
  OBSTACLES,
  RECOMMENDED_ACTIONS,
} from "@/lib/recommendations/recommendation";
import { count, describing, text, timeMs } from "./describing";
import { Rule } from "./rules";
import { Usage } from "./usage";

export const RecommendationRun = describing<recommendation.RecommendationRun>()(
  z.object({
    finishedAtMs: timeMs,
    planVersion: count,
    inputsVersion: text,
    usageCount: count,
    usageSinceMs: timeMs.optional(),
    metricCount: count,
    seriesCount: count,
  }),
);

const Label = z.object({ name: text, cardinality: count });
const KeptLabel = Label.extend({
  keptFor: z.enum([
    "usage",
    "histogram",
    "segment",
    "keep_labels",
    "exemption",
    "rule",
    "no-saving",
  ]),
  holders: count,
  seriesCost: z.int(),
});
export const Verdict = describing<recommendation.Verdict>()(
  z.object({
    segmentId: text,
    metric: text,
    action: z.enum([...RECOMMENDED_ACTIONS, "none"]),
    reason: z.enum([...CANDIDATE_REASONS, ...OBSTACLES]),
    explanation: text,
    rule: Rule.optional(),
    currentRule: Rule.optional(),
    series: z.object({ received: count, storedNow: count, storedAfter: count }),
    keptLabels: z.array(KeptLabel),
    droppedLabels: z.array(Label),
    usageCounts: z.object({ rules: count, queries: count, dashboards: count }),
    evidence: z.array(Usage.extend({ labels: z.array(text), needsEverything: text.optional() })),
  }),
);
export const Verdicts = z.object({ run: RecommendationRun.optional(), verdicts: z.array(Verdict) });

export const AutoApplyState = describing<autoApplier.AutoApplyState>()(
  z.object({
    holds: z.array(text),
    lastAppliedAtMs: timeMs.optional(),
    segments: z.array(
      z.object({
        segmentId: text,
        pending: count,
        passedOver: z.array(z.object({ metric: text, reason: text })),
      }),
    ),
  }),
);

export const MetricSummaries = describing<browse.MetricSummary[]>()(
  z.array(
    z.object({
      name: text,
      type: z.enum(METRIC_TYPES),
      help: text,
      series: count,
      labels: z.array(Label),
    }),
  ),
);
export const ValueListing = describing<browse.ValueListing>()(
  z.object({ values: z.array(z.object({ value: text, series: count })), total: count }),
);
