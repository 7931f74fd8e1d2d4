import type { SyntaxNode } from "@lezer/common";
import { SECOND_MS } from "@/lib/time/duration";
import type { Aggregate, BinaryOp, Duration, Expr, Matcher, Matching, MatchOp } from "./ast";
import { PromqlError } from "./error";
import { readNumber, readString } from "./literals";
import { METRIC_NAME_LABEL } from "./matchers";
import { applyPrecedence, type Chain, type Operator } from "./precedence";
import { MAX_NESTING, partsOf, syntaxTreeOf, tooDeep } from "./syntax-tree";

const AGGREGATES_WITH_PARAM = [
  "topk",
  "bottomk",
  "quantile",
  "count_values",
  "limitk",
  "limit_ratio",
];
const PLAIN_DURATION = /^(?:[+-]\s*)?[\d.][\w.]*$/;

/** Checks the syntax only: types and the arguments of functions are for the store to judge. */
export function parseQuery(text: string): Expr {
  const [root] = partsOf(syntaxTreeOf(text));
  return new TreeReader(text).expr(root, 0);
}

/** Reads a series selector such as `up{team=~"a|b"}`. */
export function parseSelector(text: string): Matcher[] {
  const expr = parseQuery(text);
  if (expr.kind === "selector") {
    const modifiers = [expr.range, expr.offset, expr.at, expr.interpolation];
    if (modifiers.every((modifier) => modifier === undefined)) return expr.matchers;
  }
  throw new PromqlError('expected a series selector such as {team="billing"}');
}

class TreeReader {
  constructor(private readonly text: string) {}

  expr(node: SyntaxNode, depth: number): Expr {
    const chain: Chain = { operands: [], operators: [] };
    this.flatten(node, chain, depth);
    return applyPrecedence(chain);
  }

  /**
   * The grammar serves an editor, and reads `a + b offset 5m` as `(a + b) offset 5m`. So only the
   * order of its leaves is taken, and each modifier goes to the operand that it follows.
   */
  private flatten(node: SyntaxNode, chain: Chain, depth: number): void {
    if (depth > MAX_NESTING) throw tooDeep();
    const parts = partsOf(node);
    switch (node.name) {
      case "BinaryExpr":
        this.flatten(parts[0], chain, depth + 1);
        chain.operators.push(this.operator(parts.slice(1, -1)));
        this.flatten(parts[parts.length - 1], chain, depth + 1);
        return;
      case "UnaryExpr": {
        const first = chain.operands.length;
        this.flatten(parts[1], chain, depth + 1);
        chain.operands[first].signs.unshift(this.textOf(parts[0]) === "-" ? "-" : "+");
        return;
      }
      case "MatrixSelector":
      case "SubqueryExpr":
      case "OffsetExpr":
      case "StepInvariantExpr":
      case "AnchoredExpr":
      case "SmoothedExpr": {
        this.flatten(parts[0], chain, depth + 1);
        const last = chain.operands[chain.operands.length - 1];
        last.expr = this.modified(last.expr, node.name, parts.slice(1));
        return;
      }
      case "NumberDurationLiteral": {
        const sign = this.text[node.from];
        const signs: Array<"+" | "-"> = sign === "-" || sign === "+" ? [sign] : [];
        chain.operands.push({ signs, expr: { kind: "number", value: this.magnitude(node) } });
        return;
      }
      default:
        chain.operands.push({ signs: [], expr: this.operand(node, parts, depth + 1) });
    }
  }

  private operand(node: SyntaxNode, parts: SyntaxNode[], depth: number): Expr {
    switch (node.name) {
      case "ParenExpr":
        return this.expr(parts[0], depth);
      case "StringLiteral":
        return { kind: "string", value: this.string(node) };
      case "VectorSelector":
        return { kind: "selector", matchers: parts.flatMap((part) => this.matchers(part)) };
      case "FunctionCall": {
        // The name may be disguised, so it is read from the text and not by the node's length.
        const name = this.text.slice(node.from, parts[1].from).split(/\W/)[0];
        return { kind: "call", name, args: partsOf(parts[1]).map((arg) => this.expr(arg, depth)) };
      }
      case "AggregateExpr":
        return this.aggregate(node, parts, depth);
      default:
        throw this.error(node, `unexpected ${JSON.stringify(this.textOf(node).slice(0, 40))}`);
    }
  }

  private aggregate(node: SyntaxNode, parts: SyntaxNode[], depth: number): Aggregate {
    const op = this.textOf(parts[0]).toLowerCase();
    const bodies = parts.filter((part) => part.name === "FunctionCallBody");
    const args = bodies.flatMap(partsOf).map((arg) => this.expr(arg, depth));
    const expected = AGGREGATES_WITH_PARAM.includes(op) ? 2 : 1;
    if (args.length !== expected) {
      throw this.error(node, `${op} takes ${expected} argument(s), not ${args.length}`);
    }
    const modifier = node.getChild("AggregateModifier");
    return {
      kind: "aggregate",
      op,
      grouping: {
        mode: modifier?.getChild("Without") ? "without" : "by",
        labels: this.labels(modifier?.getChild("GroupingLabels")),
      },
      ...(expected === 2 && { param: args[0] }),
      expr: args[expected - 1],
    };
  }

  private operator([symbol, ...modifiers]: SyntaxNode[]): Operator {
    const operator: Operator = {
      kind: "binary",
      op: this.textOf(symbol).toLowerCase() as BinaryOp,
    };
    for (const modifier of modifiers) {
      if (modifier.name === "BoolModifier") operator.bool = true;
      else if (modifier.name === "FillModifier") operator.fill = this.fill(modifier);
      else operator.matching = this.matching(modifier);
    }
    return operator;
  }

  private matching(node: SyntaxNode): Matching {
    const [mode, labels, side, groupLabels] = partsOf(node);
    const matching: Matching = {
      mode: mode.name === "On" ? "on" : "ignoring",
      labels: this.labels(labels),
    };
    if (side) {
      const isLeft = side.name === "GroupLeft";
      matching.group = { side: isLeft ? "left" : "right", labels: this.labels(groupLabels) };
    }
    return matching;
  }

  private fill(node: SyntaxNode): Operator["fill"] {
    const fill: Operator["fill"] = {};
    for (const clause of partsOf(node)) {
      const value = this.signedNumber(partsOf(clause)[1]);
      if (clause.name !== "FillRightClause") fill.left = value;
      if (clause.name !== "FillLeftClause") fill.right = value;
    }
    return fill;
  }

  private modified(expr: Expr, modifier: string, [first, second]: SyntaxNode[]): Expr {
    if (modifier === "SubqueryExpr") {
      const step = second && { step: this.duration(second) };
      return { kind: "subquery", expr, range: this.duration(first), ...step };
    }
    if (expr.kind === "selector" || expr.kind === "subquery") {
      if (modifier === "OffsetExpr" && expr.offset === undefined) {
        return { ...expr, offset: this.duration(second) };
      }
      if (modifier === "StepInvariantExpr" && expr.at === undefined) {
        return { ...expr, at: this.instant(second) };
      }
    }
    if (expr.kind === "selector") {
      if (modifier === "MatrixSelector" && expr.range === undefined) {
        return { ...expr, range: this.duration(first) };
      }
      if (modifier === "AnchoredExpr") return { ...expr, interpolation: "anchored" };
      if (modifier === "SmoothedExpr") return { ...expr, interpolation: "smoothed" };
    }
    throw this.error(first, "a range, offset or @ must follow a selector, and only once");
  }

  private matchers(node: SyntaxNode): Matcher[] {
    if (node.name === "Identifier") {
      return [{ name: METRIC_NAME_LABEL, op: "=", value: this.textOf(node) }];
    }
    return partsOf(node).map((matcher) => {
      if (matcher.name === "QuotedLabelName") {
        return { name: METRIC_NAME_LABEL, op: "=", value: this.string(matcher) };
      }
      const [name, op, value] = partsOf(matcher);
      return { name: this.label(name), op: this.textOf(op) as MatchOp, value: this.string(value) };
    });
  }

  private labels(node: SyntaxNode | null | undefined): string[] {
    return node ? partsOf(node).map((label) => this.label(label)) : [];
  }

  private label(node: SyntaxNode): string {
    return node.name === "QuotedLabelName" ? this.string(node) : this.textOf(node);
  }

  private string(node: SyntaxNode): string {
    const value = readString(this.textOf(node));
    if (value !== undefined) return value;
    throw this.error(
      node,
      "the string is not closed or has a bad escape; write a backslash as \\\\",
    );
  }

  private duration(node: SyntaxNode): Duration {
    const expression = this.textOf(node).replace(/#.*/g, "");
    return PLAIN_DURATION.test(expression) ? this.milliseconds(node) : { expression };
  }

  private instant(node: SyntaxNode): number | "start" | "end" {
    if (node.name !== "AtModifierPreprocessors") return this.milliseconds(node);
    return node.getChild("AtStart") ? "start" : "end";
  }

  private milliseconds(node: SyntaxNode): number {
    const valueMs = Math.round(this.signedNumber(node) * SECOND_MS);
    if (!Number.isSafeInteger(valueMs)) throw this.error(node, "the time is out of range");
    return valueMs === 0 ? 0 : valueMs;
  }

  private signedNumber(node: SyntaxNode): number {
    return this.text[node.from] === "-" ? -this.magnitude(node) : this.magnitude(node);
  }

  private magnitude(node: SyntaxNode): number {
    return readNumber(this.textOf(node).replace(/^[+-](?:\s|#.*)*/, ""));
  }

  private textOf(node: SyntaxNode): string {
    return this.text.slice(node.from, node.to);
  }

  private error(node: SyntaxNode, problem: string): PromqlError {
    return PromqlError.at(this.text, node.from, problem);
  }
}
