import { mapChildren, type Expr, type Matcher } from "@/lib/promql/ast";
import { PromqlError } from "@/lib/promql/error";
import { METRIC_NAME_LABEL } from "@/lib/promql/matchers";
import { parseQuery } from "@/lib/promql/parse";
import { printQuery } from "@/lib/promql/print";
import type { Usage } from "@/lib/usage/usage";
import { fillVariables, VARIABLE } from "@/lib/usage/variables";

/**
 * A usage as a query that can be run, with each variable in a filter set to "All". Undefined if it
 * does not parse, or has a variable elsewhere.
 */
export function toRunnable({ kind, query }: Usage, scrapeIntervalMs: number): Expr | undefined {
  try {
    const text = kind === "query" ? query : fillVariables(query, scrapeIntervalMs);
    const tree = withoutVariableFilters(parseQuery(text));
    return printQuery(tree).includes(VARIABLE) ? undefined : tree;
  } catch (error) {
    if (error instanceof PromqlError) return undefined;
    throw error;
  }
}

function withoutVariableFilters(node: Expr): Expr {
  if (node.kind !== "selector") return mapChildren(node, withoutVariableFilters);
  const isFixed = ({ name, value }: Matcher): boolean =>
    name === METRIC_NAME_LABEL || !value.includes(VARIABLE);
  return { ...node, matchers: node.matchers.filter(isFixed) };
}
