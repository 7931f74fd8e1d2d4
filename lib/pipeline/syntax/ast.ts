import type { Span } from "./problem";

export type Expression = Span &
  (
    | { kind: "literal"; value: string | number | boolean | null }
    | { kind: "list"; items: Expression[] }
    | { kind: "object"; fields: Array<[name: string, value: Expression]> }
    /** Names between dots: an export, a function or a constant, and fields within it. */
    | { kind: "path"; names: string[] }
    | { kind: "index"; target: Expression; key: Expression }
    | { kind: "call"; name: string; args: Expression[] }
    | { kind: "unary"; operator: string; operand: Expression }
    | { kind: "binary"; operator: string; left: Expression; right: Expression }
  );

/** Its span is that of its name. */
export interface Attribute extends Span {
  kind: "attribute";
  name: string;
  value: Expression;
}

/** Its span is that of its name. */
export interface Block extends Span {
  kind: "block";
  name: string;
  label: string | undefined;
  body: Statement[];
}

export type Statement = Attribute | Block;

export type Path = Extract<Expression, { kind: "path" }>;

/** Every path in the statements, however deep. */
export function pathsIn(body: readonly Statement[]): Path[] {
  return body.flatMap((statement) =>
    statement.kind === "block" ? pathsIn(statement.body) : pathsOf(statement.value),
  );
}

function pathsOf(expression: Expression): Path[] {
  switch (expression.kind) {
    case "literal":
      return [];
    case "path":
      return [expression];
    case "list":
      return expression.items.flatMap(pathsOf);
    case "object":
      return expression.fields.flatMap(([, value]) => pathsOf(value));
    case "index":
      return [expression.target, expression.key].flatMap(pathsOf);
    case "call":
      return expression.args.flatMap(pathsOf);
    case "unary":
      return pathsOf(expression.operand);
    case "binary":
      return [expression.left, expression.right].flatMap(pathsOf);
  }
}
