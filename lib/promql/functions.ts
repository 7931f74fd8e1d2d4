import type { Expr } from "./ast";

/** The functions that `sum:counter` can stand in for, under `sum`. */
export const COUNTER_FUNCTIONS: ReadonlySet<string> = new Set(["rate", "irate", "increase"]);

/** Functions where a missing input series takes away its own output and changes no other. */
// prettier-ignore
export const PER_SERIES_FUNCTIONS: ReadonlySet<string> = new Set([
  "abs", "ceil", "floor", "round", "exp", "sqrt", "ln", "log2", "log10", "sgn", "deg", "rad",
  "clamp", "clamp_min", "clamp_max", "sort", "sort_desc", "label_replace", "label_join",
  // A histogram's buckets go missing together.
  "histogram_quantile",
]);

const SCALAR_FUNCTIONS = new Set(["scalar", "time", "pi", "start", "end", "step", "range"]);

export type ValueType = "scalar" | "vector" | "matrix" | "string";

export function valueTypeOf(expr: Expr): ValueType {
  switch (expr.kind) {
    case "number":
      return "scalar";
    case "string":
      return "string";
    case "selector":
      return expr.range === undefined ? "vector" : "matrix";
    case "subquery":
      return "matrix";
    case "call":
      return SCALAR_FUNCTIONS.has(expr.name) ? "scalar" : "vector";
    case "aggregate":
      return "vector";
    case "unary":
      return valueTypeOf(expr.expr);
    case "binary":
      return valueTypeOf(expr.right) === "scalar" ? valueTypeOf(expr.left) : "vector";
  }
}
