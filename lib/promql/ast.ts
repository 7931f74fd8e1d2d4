export type MatchOp = "=" | "!=" | "=~" | "!~";

export interface Matcher {
  name: string;
  op: MatchOp;
  value: string;
}

/** Milliseconds, or an expression such as `step() * 2` that is left for the store to work out. */
export type Duration = number | { expression: string };

/** The modifiers that move a selector or a subquery in time. */
export interface Timing {
  offset?: Duration;
  /** Milliseconds since the epoch, or an end of the query's range. */
  at?: number | "start" | "end";
}

export interface Selector extends Timing {
  kind: "selector";
  /** The metric's name is a matcher on `__name__`, however it was spelled. */
  matchers: Matcher[];
  range?: Duration;
  interpolation?: "anchored" | "smoothed";
}

export interface Subquery extends Timing {
  kind: "subquery";
  expr: Expr;
  range: Duration;
  step?: Duration;
}

export interface Call {
  kind: "call";
  name: string;
  args: Expr[];
}

export interface Grouping {
  mode: "by" | "without";
  labels: string[];
}

export interface Aggregate {
  kind: "aggregate";
  /** In lower case. */
  op: string;
  grouping: Grouping;
  /** The first argument of `topk`, `quantile` and the like. */
  param?: Expr;
  expr: Expr;
}

export const PRECEDENCE = {
  or: 1,
  and: 2,
  unless: 2,
  "==": 3,
  "!=": 3,
  "<": 3,
  "<=": 3,
  ">": 3,
  ">=": 3,
  "</": 3,
  ">/": 3,
  "+": 4,
  "-": 4,
  "*": 5,
  "/": 5,
  "%": 5,
  atan2: 5,
  "^": 7,
} as const;

/** A sign binds tighter than `*` and looser than `^`. */
export const UNARY_PRECEDENCE = 6;

export type BinaryOp = keyof typeof PRECEDENCE;

export interface Matching {
  mode: "on" | "ignoring";
  labels: string[];
  group?: { side: "left" | "right"; labels: string[] };
}

export interface Binary {
  kind: "binary";
  op: BinaryOp;
  left: Expr;
  right: Expr;
  bool?: true;
  matching?: Matching;
  /** What stands in for a series that one side lacks. */
  fill?: { left?: number; right?: number };
}

export interface Unary {
  kind: "unary";
  op: "+" | "-";
  expr: Expr;
}

export interface NumberLiteral {
  kind: "number";
  value: number;
}

export interface StringLiteral {
  kind: "string";
  value: string;
}

/** Parentheses have no node: the printer puts them back where precedence needs them. */
export type Expr =
  Selector | Subquery | Call | Aggregate | Binary | Unary | NumberLiteral | StringLiteral;

export function childrenOf(expr: Expr): Expr[] {
  switch (expr.kind) {
    case "subquery":
    case "unary":
      return [expr.expr];
    case "call":
      return expr.args;
    case "aggregate":
      return expr.param ? [expr.param, expr.expr] : [expr.expr];
    case "binary":
      return [expr.left, expr.right];
    case "selector":
    case "number":
    case "string":
      return [];
  }
}

/** A copy of the node with each child replaced. */
export function mapChildren(expr: Expr, replace: (child: Expr) => Expr): Expr {
  switch (expr.kind) {
    case "subquery":
    case "unary":
      return { ...expr, expr: replace(expr.expr) };
    case "call":
      return { ...expr, args: expr.args.map((arg) => replace(arg)) };
    case "aggregate":
      return {
        ...expr,
        ...(expr.param && { param: replace(expr.param) }),
        expr: replace(expr.expr),
      };
    case "binary":
      return { ...expr, left: replace(expr.left), right: replace(expr.right) };
    case "selector":
    case "number":
    case "string":
      return expr;
  }
}
