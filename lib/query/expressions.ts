import type { Binary, BinaryOp, Expr, Matching } from "@/lib/promql/ast";
import { SECOND_MS } from "@/lib/time/duration";
import type { Period, TimeSet } from "./time-set";

const ON_NOTHING: Matching = { mode: "on", labels: [] };
/** A chain is as deep as it is long, and printers and parsers recurse. */
const LONGEST_CHAIN = 16;

export function call(name: string, ...args: Array<Expr | string>): Expr {
  const toExpr = (arg: Expr | string): Expr =>
    typeof arg === "string" ? { kind: "string", value: arg } : arg;
  return { kind: "call", name, args: args.map(toExpr) };
}

export function binary(left: Expr, op: BinaryOp, right: Expr, matching?: Matching): Binary {
  return { kind: "binary", op, left, right, ...(matching && { matching }) };
}

/** The union of one or more vectors whose series differ. */
export function anyOf(vectors: Expr[]): Expr {
  if (vectors.length <= LONGEST_CHAIN) {
    return vectors.reduce((left, right) => binary(left, "or", right));
  }
  const middle = Math.ceil(vectors.length / 2);
  return binary(anyOf(vectors.slice(0, middle)), "or", anyOf(vectors.slice(middle)));
}

export function onlyDuring(vector: Expr, times: TimeSet): Expr {
  return binary(vector, "and", clockIn(times), ON_NOTHING);
}

export function exceptDuring(vector: Expr, times: TimeSet): Expr {
  return times.isEmpty ? vector : binary(vector, "unless", clockIn(times), ON_NOTHING);
}

/** A vector that has a sample only when it is evaluated at one of these times. */
function clockIn({ periods }: TimeSet): Expr {
  return anyOf(periods.map(clockWithin));
}

function clockWithin({ fromMs, toMs }: Period): Expr {
  const seconds = (timeMs: number): Expr => ({ kind: "number", value: timeMs / SECOND_MS });
  let clock = call("vector", call("time"));
  if (Number.isFinite(fromMs)) clock = binary(clock, ">=", seconds(fromMs));
  if (Number.isFinite(toMs)) clock = binary(clock, "<", seconds(toMs));
  return clock;
}
