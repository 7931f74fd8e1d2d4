import { AGGREGATION_LABEL, MARKER_LABELS } from "@/lib/rules/markers";
import type { Aggregation } from "@/lib/rules/rule";
import { childrenOf } from "./ast";
import type { Aggregate, Binary, Call, Expr, Grouping, Matcher, Selector } from "./ast";
import { COUNTER_FUNCTIONS, valueTypeOf } from "./functions";
import { filtersNothing, METRIC_NAME_LABEL, metricNameOf } from "./matchers";

/** A selector with `__ignore_usage__=""` is kept out of the recommendations. */
export const IGNORE_USAGE_LABEL = "__ignore_usage__";

const UNSTORED_LABELS = [METRIC_NAME_LABEL, IGNORE_USAGE_LABEL, ...MARKER_LABELS];

/** What each operator reads in place of the raw series. Any aggregation will do for `group`. */
const AGGREGATIONS_BY_OPERATOR: Partial<Record<string, Aggregation[]>> = {
  sum: ["sum"],
  count: ["count"],
  min: ["min"],
  max: ["max"],
  avg: ["sum", "count"],
  group: [],
};

/** Aggregated series give the same answer, if they have these aggregations and labels. */
export interface AggregateNeed {
  kind: "aggregate";
  aggregations: Aggregation[];
  /** Labels that a join or a relabelling reads before the aggregation. */
  joinLabels: string[];
  grouping: Grouping;
  /** Set under a counter function. */
  rangeMs?: number;
  /** The node that aggregates the selector's series. */
  aggregate: Aggregate;
  /** The selector, or the counter function around it. */
  input: Selector | Call;
}

/** Only the raw series will do. */
export interface RawNeed {
  kind: "everything";
  obstacle: "needs-every-label" | "not-associative";
  /** Completes "The query needs the raw series, as …". */
  reason: string;
}

/** The selector looks at the stored series as they are. */
export interface Inspection {
  kind: "inspection";
}

export type Need = AggregateNeed | RawNeed | Inspection;

export interface SelectorUse {
  selector: Selector;
  /** Undefined unless the selector is for exactly one metric. */
  metric: string | undefined;
  /** The nodes above the selector, nearest first. */
  ancestors: Expr[];
  filterLabels: string[];
  need: Need;
}

/** What the query needs from each of its selectors, from left to right. */
export function analyzeQuery(root: Expr): SelectorUse[] {
  const uses: SelectorUse[] = [];
  const path: Expr[] = [];
  function visit(expr: Expr): void {
    if (expr.kind === "selector") uses.push(describeUse(expr, path.toReversed()));
    path.push(expr);
    childrenOf(expr).forEach(visit);
    path.pop();
  }
  visit(root);
  return uses;
}

function filterLabelsOf(matchers: readonly Matcher[]): string[] {
  const names = matchers.filter((matcher) => !filtersNothing(matcher)).map(({ name }) => name);
  return storedLabels(names);
}

function describeUse(selector: Selector, ancestors: Expr[]): SelectorUse {
  const metric = metricNameOf(selector.matchers);
  const filterLabels = filterLabelsOf(selector.matchers);
  return { selector, metric, ancestors, filterLabels, need: needOf(selector, metric, ancestors) };
}

function needOf(selector: Selector, metric: string | undefined, ancestors: Expr[]): Need {
  if (isInspection(selector, ancestors[0])) return { kind: "inspection" };
  if (metric === undefined) return needsEverything("the selector does not name one metric");
  if (selector.interpolation) return needsEverything(`the selector is ${selector.interpolation}`);
  if ([selector, ...ancestors].some(hasComputedDuration)) {
    return needsEverything("a range or an offset is an expression");
  }

  let input: Selector | Call = selector;
  let above = ancestors;
  if (selector.range !== undefined) {
    const [parent, ...rest] = ancestors;
    if (parent?.kind !== "call" || !COUNTER_FUNCTIONS.has(parent.name)) return blockedBy(parent);
    [input, above] = [parent, rest];
  }

  const joinLabels: string[] = [];
  let child: Expr = input;
  for (const node of above) {
    if (node.kind === "aggregate" && node.expr === child) {
      const aggregations = aggregationsFor(node, input);
      if (!Array.isArray(aggregations)) return aggregations;
      return {
        kind: "aggregate",
        aggregations,
        joinLabels: storedLabels(joinLabels),
        grouping: { ...node.grouping, labels: storedLabels(node.grouping.labels) },
        ...(typeof selector.range === "number" && { rangeMs: selector.range }),
        aggregate: node,
        input,
      };
    }
    const labels = labelsToSumThrough(node, child);
    if (!labels) return blockedBy(node);
    joinLabels.push(...labels);
    child = node;
  }
  return blockedBy(undefined);
}

function aggregationsFor({ op, expr }: Aggregate, input: Expr): Aggregation[] | RawNeed {
  const aggregations = AGGREGATIONS_BY_OPERATOR[op];
  if (!aggregations) return notAssociative(`${op} cannot be worked out from aggregated series`);
  if (input.kind === "call") {
    if (op === "sum") return ["sum:counter"];
    return notAssociative(`${op} of ${input.name}() cannot be worked out from summed counters`);
  }
  if (op !== "sum" && expr !== input) {
    return needsEverything(`each series is changed before the ${op}`);
  }
  return aggregations;
}

/** If summing before this node gives the same as summing after it: the labels that it reads. */
function labelsToSumThrough(node: Expr, child: Expr): string[] | undefined {
  if (node.kind === "unary") return [];
  if (node.kind === "binary") return labelsToSumThroughBinary(node, child);
  if (node.kind !== "call" || node.args[0] !== child) return undefined;
  const strings = node.args.map((arg) => (arg.kind === "string" ? arg.value : ""));
  if (node.name === "label_replace") return strings.slice(3, 4);
  return node.name === "label_join" ? strings.slice(3) : undefined;
}

function labelsToSumThroughBinary(node: Binary, child: Expr): string[] | undefined {
  const side = node.left === child ? "left" : "right";
  const other = side === "left" ? node.right : node.left;
  if (node.op === "*" && valueTypeOf(other) === "scalar") return [];
  // Not any divisor: 0/0 + 1/0 is NaN, but (0 + 1)/0 is infinite.
  if (node.op === "/" && side === "left" && other.kind === "number" && other.value !== 0) return [];

  if (node.matching?.mode !== "on" || node.fill) return undefined;
  const isFilter = (node.op === "and" || node.op === "unless") && side === "left";
  const isWeighting = node.op === "*" && node.matching.group?.side === side;
  return isFilter || isWeighting ? node.matching.labels : undefined;
}

function isInspection(selector: Selector, parent: Expr | undefined): boolean {
  if (selector.matchers.some(({ name }) => name === AGGREGATION_LABEL)) return true;
  if (parent?.kind !== "aggregate" || parent.op !== "group") return false;
  const { mode, labels } = parent.grouping;
  return mode === "by" && labels.some((label) => MARKER_LABELS.includes(label));
}

function hasComputedDuration(expr: Expr): boolean {
  if (expr.kind !== "selector" && expr.kind !== "subquery") return false;
  return typeof expr.range === "object" || typeof expr.offset === "object";
}

function blockedBy(node: Expr | undefined): RawNeed {
  if (node?.kind === "call") return needsEverything(`${node.name}() reads each series`);
  if (node?.kind === "binary") return needsEverything(`"${node.op}" reads each series`);
  if (node?.kind === "subquery") return needsEverything("a subquery reads each series");
  return needsEverything("it is used without an aggregation");
}

export function needsEverything(reason: string): RawNeed {
  return { kind: "everything", obstacle: "needs-every-label", reason };
}

function notAssociative(reason: string): RawNeed {
  return { kind: "everything", obstacle: "not-associative", reason };
}

function storedLabels(labels: string[]): string[] {
  return [...new Set(labels)].filter((label) => label !== "" && !UNSTORED_LABELS.includes(label));
}
