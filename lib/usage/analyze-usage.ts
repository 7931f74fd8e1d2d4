import type { Matcher } from "@/lib/promql/ast";
import { PromqlError } from "@/lib/promql/error";
import { METRIC_NAME_LABEL } from "@/lib/promql/matchers";
import { analyzeQuery, IGNORE_USAGE_LABEL, needsEverything } from "@/lib/promql/needs";
import type { AggregateNeed, RawNeed, SelectorUse } from "@/lib/promql/needs";
import { parseQuery } from "@/lib/promql/parse";
import type { Usage } from "./usage";
import { fillVariables, VARIABLE } from "./variables";

const EVERY_NAME = [".*", ".+", "(.*)", "(.+)"];

/** What one selector of a usage needs. It holds no syntax tree, as many are kept at once. */
export interface SelectorNeed {
  /** Undefined for a pattern on the name. */
  metric: string | undefined;
  /** Without those whose value is a variable, so they select at least what the query can. */
  matchers: Matcher[];
  filterLabels: string[];
  need: Omit<AggregateNeed, "aggregate" | "input"> | RawNeed;
}

export type UsageAnalysis = { needs: SelectorNeed[] } | { error: string };

/** Leaves out the selectors that ask to be ignored, and those that name no metric. */
export function analyzeUsage(
  { kind, query }: Pick<Usage, "kind" | "query">,
  scrapeIntervalMs?: number,
): UsageAnalysis {
  try {
    const expr = parseQuery(kind === "query" ? query : fillVariables(query, scrapeIntervalMs));
    return { needs: analyzeQuery(expr).flatMap(toSelectorNeeds) };
  } catch (error) {
    if (error instanceof PromqlError) return { error: error.message };
    throw error;
  }
}

function toSelectorNeeds({ selector, metric, filterLabels, need }: SelectorUse): SelectorNeed[] {
  const matchers = selector.matchers.flatMap(withoutVariables);
  const isIgnored = matchers.some(({ name }) => name === IGNORE_USAGE_LABEL);
  if (need.kind === "inspection" || isIgnored || !matchers.some(namesMetrics)) return [];

  if (metric?.includes(VARIABLE)) {
    const need = needsEverything("a variable stands for the end of the metric's name");
    return [{ metric: undefined, matchers, filterLabels, need }];
  }
  const common = { metric, matchers, filterLabels };
  if (need.kind === "everything") return [{ ...common, need }];

  const labels = [...filterLabels, ...need.joinLabels, ...need.grouping.labels];
  if (labels.some((label) => label.includes(VARIABLE))) {
    return [{ ...common, need: needsEverything("a variable stands for a label's name") }];
  }
  const { aggregate, input, ...withoutTree } = need;
  return [{ ...common, need: withoutTree }];
}

/** What is known of a matcher whatever its variables hold: at most, how the metric's name starts. */
function withoutVariables(matcher: Matcher): Matcher[] {
  const { name, op, value } = matcher;
  if (!value.includes(VARIABLE)) return [matcher];
  const start = value.slice(0, value.indexOf(VARIABLE));
  const isNameStart = name === METRIC_NAME_LABEL && op.startsWith("=") && /^[\w:]+$/.test(start);
  return isNameStart ? [{ name, op: "=~", value: `${start}.*` }] : [];
}

export function namesMetrics({ name, op, value }: Matcher): boolean {
  if (name !== METRIC_NAME_LABEL) return false;
  return op === "=" || (op === "=~" && !EVERY_NAME.includes(value));
}
