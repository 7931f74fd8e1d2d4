import { FUNCTIONS, type Environment } from "./functions";
import type { Expression, Path } from "./syntax/ast";
import { PlacedError, suggest } from "./syntax/problem";
import { isList, isObject, isSameValue, kindOf, Secret, ValueError, type Value } from "./values";

export interface Scope {
  environment: Environment;
  /** The value that a path starts with, and the names of the fields that follow. */
  resolve(path: Path): [value: Value, fields: string[]];
}

const ARITHMETIC: Record<string, (left: number, right: number) => number> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  // As in Alloy, whole numbers divide to a whole number.
  "/": (left, right) =>
    Number.isInteger(left) && Number.isInteger(right) ? Math.trunc(left / right) : left / right,
  "%": (left, right) => left % right,
  "^": (left, right) => left ** right,
};

const ORDERINGS: Record<string, (left: number | string, right: number | string) => boolean> = {
  "<": (left, right) => left < right,
  "<=": (left, right) => left <= right,
  ">": (left, right) => left > right,
  ">=": (left, right) => left >= right,
};

/** Throws a `PlacedError`, or `Pending` if it needs an export that has no value yet. */
export function evaluate(expression: Expression, scope: Scope): Value {
  try {
    return compute(expression, scope);
  } catch (error) {
    throw error instanceof ValueError ? new PlacedError(expression, error.message) : error;
  }
}

function compute(expression: Expression, scope: Scope): Value {
  const valueOf = (part: Expression): Value => evaluate(part, scope);
  switch (expression.kind) {
    case "literal":
      return expression.value;
    case "list":
      return expression.items.map(valueOf);
    case "object":
      return Object.fromEntries(expression.fields.map(([name, value]) => [name, valueOf(value)]));
    case "path": {
      const [value, fields] = scope.resolve(expression);
      return fields.reduce(fieldOf, value);
    }
    case "index":
      return itemOf(valueOf(expression.target), valueOf(expression.key));
    case "call":
      return call(expression.name, () => expression.args.map(valueOf), scope);
    case "unary":
      return negate(expression.operator, valueOf(expression.operand));
    case "binary":
      return combine(valueOf(expression.left), expression.operator, valueOf(expression.right));
  }
}

function fieldOf(target: Value, name: string): Value {
  if (!isObject(target)) throw new ValueError(`${kindOf(target)} has no field ${name}; remove it`);
  if (Object.hasOwn(target, name)) return target[name];
  throw new ValueError(`there is no field ${name}; ${suggest(name, Object.keys(target))}`);
}

function itemOf(target: Value, key: Value): Value {
  if (isObject(target) && typeof key === "string") {
    return Object.hasOwn(target, key) ? target[key] : null;
  }
  if (!isList(target) || typeof key !== "number") {
    throw new ValueError(`${kindOf(target)} cannot be indexed by ${kindOf(key)}`);
  }
  if (target[key] !== undefined) return target[key];
  throw new ValueError(`there is no item ${key} in a list of ${target.length}; count from 0`);
}

function call(name: string, readArgs: () => Value[], { environment }: Scope): Value {
  const run = FUNCTIONS.get(name);
  if (!run) {
    throw new ValueError(`there is no function ${name}; ${suggest(name, [...FUNCTIONS.keys()])}`);
  }
  try {
    return run(readArgs(), environment);
  } catch (error) {
    throw error instanceof ValueError ? new ValueError(`${name} ${error.message}`) : error;
  }
}

function negate(operator: string, operand: Value): Value {
  if (operator === "-" && typeof operand === "number") return -operand;
  if (operator === "!" && typeof operand === "boolean") return !operand;
  throw new ValueError(`${operator} does not work on ${kindOf(operand)}`);
}

function combine(left: Value, operator: string, right: Value): Value {
  if (operator === "==" || operator === "!=") {
    return isSameValue(left, right) === (operator === "==");
  }
  if (typeof left === "boolean" && typeof right === "boolean") {
    if (operator === "&&") return left && right;
    if (operator === "||") return left || right;
  }
  if (typeof left === "number" && typeof right === "number") {
    const result = (ARITHMETIC[operator] ?? ORDERINGS[operator])?.(left, right);
    if (typeof result === "boolean" || Number.isFinite(result)) return result;
    if (result !== undefined) throw new ValueError("this gives no number; is it divided by zero?");
  }
  if (typeof left === "string" && typeof right === "string") {
    if (operator === "+") return left + right;
    if (ORDERINGS[operator]) return ORDERINGS[operator](left, right);
  }
  const texts = [left, right].map((side) => (side instanceof Secret ? side.reveal() : side));
  if (operator === "+" && texts.every((text) => typeof text === "string")) {
    return new Secret(texts.join(""));
  }
  throw new ValueError(`${operator} does not work on ${kindOf(left)} and ${kindOf(right)}`);
}
