import { z } from "zod";
import { KeySchema } from "@/lib/auth/key";
import { LayoutSchema } from "@/lib/gitops/layout";
import { PriceSchema } from "@/lib/price/price";
import { ConfigSchema } from "@/lib/recommendations/config";
import { ExemptionSchema } from "@/lib/recommendations/exemption";
import { RECOMMENDED_ACTIONS } from "@/lib/recommendations/recommendation";
import { SwapsSchema } from "@/lib/rules/parse-swaps";
import { RuleSchema } from "@/lib/rules/rule-schema";
import { SegmentSchema } from "@/lib/segments/segment";
import { Key, Status } from "./answers/installation";
import { BlockWords, Pipeline } from "./answers/logs";
import { RecommendationRun, Verdict } from "./answers/recommendations";
import { BrokenUsage, Change, Impact, Trial } from "./answers/rules";

export const Rules = z.array(RuleSchema);

const count = z.int().optional();

export const Recommendation = z.object({
  ...RuleSchema.shape,
  recommended_action: z.enum(RECOMMENDED_ACTIONS).optional(),
  usages_in_rules: count,
  usages_in_queries: count,
  usages_in_dashboards: count,
  raw_series_count: count,
  current_series_count: count,
  recommended_series_count: count,
  kept_labels: z.array(z.string()).optional(),
  total_series_before_aggregation: count,
  total_series_after_aggregation: count,
});

// These two check their rules and segments in a second step, to name each one's place in errors.
export const Swaps = SwapsSchema.extend({
  swaps: z.array(
    SwapsSchema.shape.swaps.element.extend({
      from: RuleSchema.optional(),
      to: RuleSchema.optional(),
    }),
  ),
});
export const Layout = LayoutSchema.extend({
  segments: z.array(SegmentSchema).optional(),
  ruleSets: z
    .array(LayoutSchema.shape.ruleSets.unwrap().element.extend({ rules: Rules }))
    .optional(),
});

/** The document refers to these by name. */
export const NAMED_SCHEMAS: Record<string, z.ZodType> = {
  Rule: RuleSchema,
  Recommendation,
  Segment: SegmentSchema,
  Exemption: ExemptionSchema,
  Config: ConfigSchema,
  NewKey: KeySchema,
  Price: PriceSchema,
  Swaps,
  Layout,
  Key,
  Status,
  Change,
  Impact,
  BrokenUsage,
  Trial,
  RecommendationRun,
  Verdict,
  Pipeline,
  BlockWords,
};

/** One of the segmented listings, in which the default segment has only a name. */
export function bySegment(fields: z.ZodRawShape): z.ZodType {
  return z.array(
    z.object({
      segment: z.union([SegmentSchema, z.object({ name: z.literal("default") })]),
      ...fields,
    }),
  );
}
