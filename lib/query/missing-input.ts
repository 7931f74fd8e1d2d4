import type { Expr } from "@/lib/promql/ast";
import { PER_SERIES_FUNCTIONS, valueTypeOf } from "@/lib/promql/functions";
import type { SelectorUse } from "@/lib/promql/needs";
import { call, exceptDuring } from "./expressions";
import { hidesSeries, withholdsPoints } from "./problems";
import type { Reach } from "./reach";
import type { Reading } from "./selector-view";
import { TimeSet } from "./time-set";

/**
 * The times at which the whole query must have no point. A missing input mostly takes its own
 * output with it, but `absent`, `or`, `unless` and a further aggregation would make a value of it.
 */
export function spoiledTimes(use: SelectorUse, reach: Reach, readings: Reading[]): TimeSet {
  const { need, ancestors, selector } = use;
  const withheld = TimeSet.union(
    readings.flatMap(({ problems }) => problems.filter(withholdsPoints).map(({ times }) => times)),
  );
  const start = need.kind === "aggregate" ? need.aggregate : selector;
  const path = [selector, ...ancestors];
  const above = path.slice(path.indexOf(start));
  const passesLossOn = above.slice(1).every((node, index) => losesOnlyItsOwn(node, above[index]));

  if (passesLossOn) return need.kind === "aggregate" ? TimeSet.NEVER : reach.toQueryTimes(withheld);
  // Where a rule hides every series that the selector could find, "none" is not a true answer.
  const emptied = readings
    .map(({ problems }) => TimeSet.union(problems.filter(hidesSeries).map(({ times }) => times)))
    .reduce((all, times) => all.intersect(times), reach.span);
  const isEmptied = use.metric !== undefined && readings.length > 0;
  return reach.toQueryTimes(isEmptied ? TimeSet.union([withheld, emptied]) : withheld);
}

/** A scalar cannot be left out, so it becomes NaN. A range vector shows its own holes. */
export function withoutPointsAt(root: Expr, times: TimeSet): Expr {
  const type = valueTypeOf(root);
  if (times.isEmpty || type === "matrix" || type === "string") return root;
  if (type === "vector") return exceptDuring(root, times);
  return call("scalar", exceptDuring(call("vector", root), times));
}

function losesOnlyItsOwn(node: Expr, child: Expr): boolean {
  if (node.kind === "unary") return true;
  if (node.kind === "call") return PER_SERIES_FUNCTIONS.has(node.name);
  if (node.kind !== "binary" || node.fill || node.op === "or") return false;
  return node.op !== "unless" || node.left === child;
}
