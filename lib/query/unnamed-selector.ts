import type { Matcher } from "@/lib/promql/ast";
import {
  admits,
  METRIC_NAME_LABEL,
  patternOf,
  pinnedValues,
  requiredPrefix,
} from "@/lib/promql/matchers";
import type { SelectorUse } from "@/lib/promql/needs";
import { DROPPED_LABELS_LABEL } from "@/lib/rules/markers";
import { dropsLabel, type Rule } from "@/lib/rules/rule";
import type { LabelProbe, MappingRun } from "./context";
import { plansInReach, rulesOf } from "./eras";
import { Reach, type QueryTimes } from "./reach";
import { IS_AGGREGATED, periodOf, SelectorView } from "./selector-view";

/** Past this many questions to the store for one selector, a metric is taken to be touched. */
const MAX_PROBES = 50;

/** A view of each metric under a rule that a selector without a single name may select. */
export async function* viewsOfUnnamed(
  use: SelectorUse,
  times: QueryTimes,
  run: MappingRun,
): AsyncGenerator<SelectorView> {
  const reach = new Reach(use, times);
  const plans = plansInReach(run.history, reach);
  const { matchers } = use.selector;
  const allRules = rulesOf(plans);
  await run.effort.glanceAt(allRules.length);
  const rules = allRules.filter((rule) => mayConcern(rule, matchers));
  const aggregating = rules.filter((rule) => !rule.drop);

  async function findStoredNames(): Promise<string[]> {
    if (aggregating.length === 0) return [];
    const ask = (selectors: Matcher[][]): Promise<string[]> =>
      run.probe(METRIC_NAME_LABEL, selectors, periodOf(reach));
    const aggregated = await ask([
      [...matchers, IS_AGGREGATED],
      ...hiddenOutputs(use, aggregating),
    ]);
    // A rule that has just come has no outputs yet to be found by.
    return plans.length > 1 ? [...aggregated, ...(await ask([matchers]))] : aggregated;
  }

  // What a prefix or suffix rule dropped has left no name behind, so its pattern stands in.
  const names = pinnedValues(matchers, METRIC_NAME_LABEL) ?? [
    ...(await findStoredNames()),
    ...rules.filter((rule) => rule.drop).map(({ metric }) => metric),
  ];
  const frugal = { ...run, probe: limited(run.probe) };
  for (const name of new Set(names)) yield await SelectorView.of(use, name, times, frugal);
}

/** Selects outputs that the selector misses only because they lost a label that it filters on. */
function hiddenOutputs({ selector, filterLabels }: SelectorUse, rules: Rule[]): Matcher[][] {
  const lost = filterLabels.filter((label) => rules.some((rule) => dropsLabel(rule, label)));
  if (lost.length === 0) return [];
  const value = `(.*,)?(${patternOf(lost)})(,.*)?`;
  const others = selector.matchers.filter(({ name }) => !lost.includes(name));
  return [[...others, { name: DROPPED_LABELS_LABEL, op: "=~", value }]];
}

function mayConcern({ metric, match_type }: Rule, matchers: readonly Matcher[]): boolean {
  if (match_type === "suffix") return true;
  if (match_type !== "prefix") return admits(matchers, METRIC_NAME_LABEL, metric);
  const prefix = requiredPrefix(matchers, METRIC_NAME_LABEL);
  return prefix.startsWith(metric) || metric.startsWith(prefix);
}

function limited(probe: LabelProbe): LabelProbe {
  let asked = 0;
  return async (...question) => (++asked <= MAX_PROBES ? probe(...question) : ["unknown"]);
}
