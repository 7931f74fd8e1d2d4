import type { Expression, Statement } from "./ast";
import { PlacedError } from "./problem";
import { TokenReader } from "./token-reader";
import type { Token } from "./tokens";

/** From the loosest to the tightest. `^` binds tighter than a sign, and is read with it. */
const OPERATORS = [["||"], ["&&"], ["==", "!=", "<", "<=", ">", ">="], ["+", "-"], ["*", "/", "%"]];
const KEYWORDS = new Map([
  ["true", true],
  ["false", false],
  ["null", null],
]);

/** Reads Alloy's configuration syntax. Throws a `PlacedError` at the first fault. */
export function parsePipeline(text: string): Statement[] {
  const reader = new TokenReader(text);
  const body = readBody(reader);
  if (reader.next.kind !== "end") {
    throw new PlacedError(reader.next, "this closes no block; remove it");
  }
  return body;
}

function readBody(reader: TokenReader): Statement[] {
  const body: Statement[] = [];
  while (reader.next.kind !== "end" && !reader.isAt("}")) {
    if (body.length > 0 && !reader.next.startsLine) {
      reader.fail("a new line, as each argument and block has its own");
    }
    body.push(reader.nested(() => readStatement(reader)));
  }
  return body;
}

function readStatement(reader: TokenReader): Statement {
  const { start } = reader.next;
  const name = readNames(reader, "the name of an argument or a block").join(".");
  const span = { start, end: reader.last.end };
  if (reader.accept("=")) {
    return { kind: "attribute", name, value: readExpression(reader), ...span };
  }

  const label = reader.next.kind === "string" ? reader.take().text : undefined;
  reader.expect("{", label === undefined ? `= or { after ${name}` : `{, or = before the string`);
  const body = readBody(reader);
  if (!reader.accept("}")) throw new PlacedError(span, `${name} is never closed; add a }`);
  return { kind: "block", name, label, body, ...span };
}

function readNames(reader: TokenReader, wanted: string): string[] {
  const names: string[] = [];
  do {
    if (reader.next.kind !== "name") reader.fail(wanted);
    names.push(reader.take().text);
  } while (reader.accept("."));
  return names;
}

function readExpression(reader: TokenReader): Expression {
  return reader.nested(() => readBinary(reader, 0));
}

function readBinary(reader: TokenReader, level: number): Expression {
  if (level === OPERATORS.length) return readUnary(reader);
  let left = readBinary(reader, level + 1);
  while (OPERATORS[level].some((operator) => reader.isAt(operator))) {
    reader.deepen();
    left = binary(left, reader.take().text, readBinary(reader, level + 1));
  }
  return left;
}

function binary(left: Expression, operator: string, right: Expression): Expression {
  return { kind: "binary", operator, left, right, start: left.start, end: right.end };
}

function readUnary(reader: TokenReader): Expression {
  const readOperand = (): Expression => reader.nested(() => readUnary(reader));
  if (reader.isAt("-") || reader.isAt("!")) {
    const { text: operator, start } = reader.take();
    const operand = readOperand();
    return { kind: "unary", operator, operand, start, end: operand.end };
  }
  const base = readAccesses(reader, readPrimary(reader));
  return reader.accept("^") ? binary(base, "^", readOperand()) : base;
}

function readAccesses(reader: TokenReader, primary: Expression): Expression {
  let target = primary;
  while (!reader.next.startsLine && (reader.isAt("[") || reader.isAt("."))) {
    reader.deepen();
    let key: Expression;
    if (reader.take().text === "[") {
      key = readExpression(reader);
      reader.expect("]");
    } else {
      if (reader.next.kind !== "name") reader.fail("the name of a field");
      const { text: value, start, end } = reader.take();
      key = { kind: "literal", value, start, end };
    }
    target = { kind: "index", target, key, start: primary.start, end: reader.last.end };
  }
  return target;
}

function readPrimary(reader: TokenReader): Expression {
  const { start, end } = reader.next;
  const value = literalOf(reader.next);
  if (value !== undefined) {
    reader.take();
    return { kind: "literal", value, start, end };
  }
  if (reader.accept("[")) {
    const items = reader.list("]", () => readExpression(reader));
    return { kind: "list", items, start, end: reader.last.end };
  }
  if (reader.accept("{")) {
    const fields = reader.list("}", () => readField(reader));
    return { kind: "object", fields, start, end: reader.last.end };
  }
  if (reader.accept("(")) {
    const inner = readExpression(reader);
    reader.expect(")");
    return inner;
  }

  const names = readNames(reader, 'a value, such as "text", 5, true or [ ]');
  if (!reader.accept("(")) return { kind: "path", names, start, end: reader.last.end };
  const args = reader.list(")", () => readExpression(reader));
  return { kind: "call", name: names.join("."), args, start, end: reader.last.end };
}

function literalOf({ kind, text }: Token): string | number | boolean | null | undefined {
  if (kind === "string") return text;
  if (kind === "number") return Number(text);
  return kind === "name" ? KEYWORDS.get(text) : undefined;
}

function readField(reader: TokenReader): [string, Expression] {
  if (reader.next.kind !== "name" && reader.next.kind !== "string") reader.fail("a name or }");
  const name = reader.take().text;
  reader.expect("=");
  return [name, readExpression(reader)];
}
