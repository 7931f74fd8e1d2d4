import { PRECEDENCE, UNARY_PRECEDENCE, type Binary, type Expr, type Unary } from "./ast";

export interface Operand {
  signs: Array<Unary["op"]>;
  expr: Expr;
}

export type Operator = Omit<Binary, "left" | "right">;

/** An expression as it is written, from left to right: one operator between each two operands. */
export interface Chain {
  operands: Operand[];
  operators: Operator[];
}

/** Builds the tree that Prometheus would. Uses up the chain. */
export function applyPrecedence({ operands, operators }: Chain): Expr {
  function readOperand(): Expr {
    const sign = operands[0].signs.shift();
    if (sign) return { kind: "unary", op: sign, expr: readExpr(UNARY_PRECEDENCE) };
    return operands.splice(0, 1)[0].expr;
  }

  function readExpr(lowest: number): Expr {
    let left = readOperand();
    while (operators.length > 0 && PRECEDENCE[operators[0].op] >= lowest) {
      const [operator] = operators.splice(0, 1);
      const isRightAssociative = operator.op === "^";
      const right = readExpr(PRECEDENCE[operator.op] + (isRightAssociative ? 0 : 1));
      left = { ...operator, left, right };
    }
    return left;
  }

  return readExpr(0);
}
