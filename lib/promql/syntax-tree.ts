import type { SyntaxNode } from "@lezer/common";
import { parser } from "@prometheus-io/lezer-promql";
import { PromqlError, PromqlLimitError } from "./error";

export const MAX_QUERY_LENGTH = 256 * 1024;
/** Each operator of a chain such as `a + b + c` counts as a level. */
export const MAX_NESTING = 400;
const MAX_DISGUISES = 64;
const MAX_FUNCTION_NAME_LENGTH = 128;

const OPERATOR = String.raw`[-+*/%^<>]|[=!]=|\b(?:and|or|unless|atan2)\b`;
const STRING_OR_COMMENT = String.raw`"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?|\x60[^\x60]*\x60?|#.*`;
const NESTING_TOKEN = new RegExp(`[()]|(${OPERATOR})|${STRING_OR_COMMENT}`, "gi");

const strictParser = parser.configure({ strict: true });

/** The grammar's tree for a query. Its positions are those of `text`. */
export function syntaxTreeOf(text: string): SyntaxNode {
  if (text.length > MAX_QUERY_LENGTH) {
    throw new PromqlLimitError(
      `the query has ${text.length} characters and the limit is ${MAX_QUERY_LENGTH}; shorten it`,
    );
  }
  let input = text;
  for (let disguises = 0; ; disguises++) {
    try {
      return strictParser.parse(input).topNode;
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      const position = Number(/\d+$/.exec(error.message)?.[0] ?? 0);
      const disguised = disguises < MAX_DISGUISES ? disguise(input, position) : undefined;
      if (disguised === undefined) {
        throw seemsTooDeep(text) ? tooDeep() : unexpectedAt(text, position);
      }
      input = disguised;
    }
  }
}

export function tooDeep(): PromqlLimitError {
  return new PromqlLimitError(
    `the query is nested more than ${MAX_NESTING} levels deep; split it with recording rules`,
  );
}

/** The grammar gives up on a very deep query with what looks like a fault of syntax. */
function seemsTooDeep(text: string): boolean {
  const outerDepths: number[] = [];
  let depth = 0;
  for (const [token, operator] of text.matchAll(NESTING_TOKEN)) {
    if (token === "(") outerDepths.push(depth++);
    else if (token === ")") depth = outerDepths.pop() ?? 0;
    else if (operator) depth++;
    if (depth > MAX_NESTING) return true;
  }
  return false;
}

/**
 * The grammar knows only the functions of one Prometheus release, and not every spelling of a
 * number. This overwrites such a spot with something of the same length that it does know.
 */
function disguise(input: string, position: number): string | undefined {
  const before = input.slice(Math.max(0, position - MAX_FUNCTION_NAME_LENGTH), position);
  const overwrite = (from: number, text: string): string =>
    input.slice(0, from) + text + input.slice(from + text.length);

  if (input[position] === "(") {
    const name = /[a-zA-Z_]\w+\s*$/.exec(before)?.[0];
    if (name === undefined || name.trimEnd() === "ln") return undefined;
    return overwrite(position - name.length, "ln".padEnd(name.length));
  }
  if (input[position] === "." && /(?<![\w.])\d+$/.test(before)) return overwrite(position, "0");
  if (input[position] === "X" && before.endsWith("0")) return overwrite(position, "x");
  return undefined;
}

function unexpectedAt(text: string, position: number): PromqlError {
  const found = /^\s*(\w{1,40}|\S)/.exec(text.slice(position))?.[1];
  const what = found === undefined ? "end of input" : JSON.stringify(found);
  return PromqlError.at(text, position, `unexpected ${what}`);
}

/** A node's children, less comments. */
export function partsOf(node: SyntaxNode): SyntaxNode[] {
  const parts: SyntaxNode[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (child.name !== "LineComment") parts.push(child);
  }
  return parts;
}
