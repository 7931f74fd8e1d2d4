import type { Progress } from "@/lib/aggregation/reports";
import type { Matcher } from "@/lib/promql/ast";
import type { AppliedPlan } from "@/lib/rules/plan";
import type { Effort } from "./effort";
import type { Period } from "./time-set";

/** Asks the store's index which values a label has among the series that any selector matches. */
export type LabelProbe = (
  label: string,
  selectors: Matcher[][],
  period: Period,
) => Promise<string[]>;

/** Where a rule stores both forms, "raw" reads the raw series wherever they are whole. */
export const FORMS = ["raw", "aggregated"] as const;
export type Form = (typeof FORMS)[number];

/** What the mapping knows beside the query. */
export interface MappingContext {
  history: readonly AppliedPlan[];
  progress: Progress;
  nowMs: number;
  form: Form;
  probe: LabelProbe;
}

/** One query's mapping, while it is under way. */
export interface MappingRun extends MappingContext {
  effort: Effort;
}
