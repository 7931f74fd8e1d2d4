import { formatDuration, SECOND_MS } from "@/lib/time/duration";
import { PRECEDENCE, UNARY_PRECEDENCE } from "./ast";
import type { Aggregate, Binary, Duration, Expr, Matcher, Timing } from "./ast";
import { METRIC_NAME_LABEL } from "./matchers";

const PLAIN_METRIC_NAME = /^[a-zA-Z_:][\w:]*$/;
const PLAIN_LABEL_NAME = /^[a-zA-Z_]\w*$/;
const ATOM_PRECEDENCE = Infinity;

// prettier-ignore
const KEYWORDS = new Set([
  "and", "or", "unless", "atan2", "bool", "on", "ignoring", "group_left", "group_right", "by",
  "without", "offset", "inf", "nan", "start", "end", "step", "range", "anchored", "smoothed",
  "fill", "fill_left", "fill_right", "sum", "avg", "count", "min", "max", "group", "stddev",
  "stdvar", "topk", "bottomk", "count_values", "quantile", "limitk", "limit_ratio",
]);

/** Uses syntax that Prometheus 2 lacks only where the tree cannot be spelled without it. */
export function printQuery(expr: Expr): string {
  switch (expr.kind) {
    case "number":
      return printNumber(expr.value);
    case "string":
      return JSON.stringify(expr.value);
    case "selector": {
      const range = expr.range === undefined ? "" : `[${printDuration(expr.range)}]`;
      const interpolation = expr.interpolation ? ` ${expr.interpolation}` : "";
      return printSelector(expr.matchers) + range + interpolation + printTiming(expr);
    }
    case "subquery": {
      const step = expr.step === undefined ? "" : printDuration(expr.step);
      const operand = printOperand(expr.expr, ATOM_PRECEDENCE);
      return `${operand}[${printDuration(expr.range)}:${step}]${printTiming(expr)}`;
    }
    case "call":
      return `${expr.name}(${expr.args.map(printQuery).join(", ")})`;
    case "aggregate":
      return printAggregate(expr);
    case "unary":
      return expr.op + printOperand(expr.expr, UNARY_PRECEDENCE);
    case "binary":
      return printBinary(expr);
  }
}

export function printSelector(matchers: readonly Matcher[]): string {
  const name = leadingName(matchers);
  const rest = (name ? matchers.slice(1) : matchers).map(
    (matcher) => printLabel(matcher.name) + matcher.op + JSON.stringify(matcher.value),
  );
  return name && rest.length === 0 ? name : `${name}{${rest.join(", ")}}`;
}

/** The name to write before the braces, or "" if it has to stand inside them. */
function leadingName([first, ...rest]: readonly Matcher[]): string {
  if (first?.name !== METRIC_NAME_LABEL || first.op !== "=") return "";
  if (rest.some((matcher) => matcher.name === METRIC_NAME_LABEL)) return "";
  const isPlain = PLAIN_METRIC_NAME.test(first.value) && !KEYWORDS.has(first.value.toLowerCase());
  return isPlain ? first.value : "";
}

function printAggregate({ op, grouping, param, expr }: Aggregate): string {
  const args = (param ? [param, expr] : [expr]).map(printQuery).join(", ");
  if (grouping.mode === "by" && grouping.labels.length === 0) return `${op}(${args})`;
  return `${op} ${grouping.mode} ${printLabels(grouping.labels)} (${args})`;
}

function printBinary({ op, left, right, bool, matching, fill }: Binary): string {
  const isRightAssociative = op === "^";
  const words = [printOperand(left, PRECEDENCE[op] + (isRightAssociative ? 1 : 0)), op];
  if (bool) words.push("bool");
  if (matching) words.push(matching.mode, printLabels(matching.labels));
  if (matching?.group) {
    words.push(`group_${matching.group.side}`, printLabels(matching.group.labels));
  }
  if (fill?.left !== undefined) words.push(`fill_left(${printNumber(fill.left)})`);
  if (fill?.right !== undefined) words.push(`fill_right(${printNumber(fill.right)})`);
  words.push(printOperand(right, PRECEDENCE[op] + (isRightAssociative ? 0 : 1)));
  return words.join(" ");
}

function printOperand(expr: Expr, lowest: number): string {
  return precedenceOf(expr) < lowest ? `(${printQuery(expr)})` : printQuery(expr);
}

function precedenceOf(expr: Expr): number {
  if (expr.kind === "binary") return PRECEDENCE[expr.op];
  const isSigned = expr.kind === "unary" || (expr.kind === "number" && expr.value < 0);
  return isSigned ? UNARY_PRECEDENCE : ATOM_PRECEDENCE;
}

function printTiming({ offset, at }: Timing): string {
  const offsetText = offset === undefined ? "" : ` offset ${printDuration(offset)}`;
  if (at === undefined) return offsetText;
  return ` @ ${typeof at === "number" ? at / SECOND_MS : `${at}()`}${offsetText}`;
}

function printDuration(duration: Duration): string {
  if (typeof duration !== "number") return duration.expression;
  return duration < 0 ? `-${formatDuration(-duration)}` : formatDuration(duration);
}

function printNumber(value: number): string {
  return String(value).replace("Infinity", "Inf");
}

function printLabels(labels: readonly string[]): string {
  return `(${labels.map(printLabel).join(", ")})`;
}

function printLabel(name: string): string {
  return PLAIN_LABEL_NAME.test(name) ? name : JSON.stringify(name);
}
