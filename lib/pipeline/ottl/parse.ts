import { PlacedError } from "../syntax/problem";
import { TokenReader } from "../syntax/token-reader";
import { ValueError } from "../values";

export type Term =
  | { kind: "literal"; value: string | number | boolean }
  | { kind: "path"; name: string; keys: string[] }
  | Call;

export interface Call {
  kind: "call";
  name: string;
  args: Term[];
}

export interface OttlStatement {
  editor: Call;
  /** True if `left` equals `right`. */
  condition: { left: Term; right: Term } | undefined;
}

const EDITORS = ["set", "merge_maps"];
const FUNCTIONS = [...EDITORS, "ParseJSON", "IsMatch"];
const TRUE: Term = { kind: "literal", value: true };
const OTHER_OPERATORS = /^(and|or|not|nil|!=|[<>]=?|[-+*/([{])$/;

export function unsupported(what: string, supported: string): ValueError {
  return new ValueError(`uses ${what}, which Metricfold's OTTL lacks; ${supported}`);
}

/** OTTL's words, strings and numbers are those of the pipeline's own syntax. */
export function parseStatement(text: string): OttlStatement {
  try {
    const reader = new TokenReader(text);
    const editor = readTerm(reader);
    if (editor.kind !== "call" || !EDITORS.includes(editor.name)) {
      throw new ValueError(`does nothing; start it with ${EDITORS.join(" or ")}`);
    }
    const condition = readCondition(reader);
    if (reader.next.kind !== "end") reader.fail("where, or the end");
    return { editor, condition };
  } catch (error) {
    if (!(error instanceof PlacedError)) throw error;
    throw new ValueError(`is not OTTL at its character ${error.span.start + 1}: ${error.message}`);
  }
}

function readCondition(reader: TokenReader): OttlStatement["condition"] {
  if (reader.next.kind !== "name" || reader.next.text !== "where") return undefined;
  reader.take();
  const left = readTerm(reader);
  if (reader.accept("==")) return { left, right: readTerm(reader) };
  return left.kind === "path" ? reader.fail("==") : { left, right: TRUE };
}

function readTerm(reader: TokenReader): Term {
  refuseOtherOperator(reader);
  const term = reader.nested(() => readOperand(reader));
  refuseOtherOperator(reader);
  return term;
}

function refuseOtherOperator({ next }: TokenReader): void {
  if (next.kind === "string" || !OTHER_OPERATORS.test(next.text)) return;
  throw unsupported(`"${next.text}"`, "a condition is one == or one IsMatch");
}

function readOperand(reader: TokenReader): Term {
  const { kind } = reader.next;
  if (kind === "symbol" || kind === "end") reader.fail("a path, a string, a number or a function");
  let { text } = reader.take();
  if (kind !== "name") return { kind: "literal", value: kind === "number" ? Number(text) : text };
  if (text === "true" || text === "false") return { kind: "literal", value: text === "true" };

  while (reader.accept(".")) text += `.${reader.take().text}`;
  if (reader.accept("(")) return readCall(reader, text);
  const keys: string[] = [];
  while (reader.accept("[")) {
    if (reader.next.kind !== "string") throw unsupported("an index", "keys are strings");
    keys.push(reader.take().text);
    reader.expect("]");
  }
  return { kind: "path", name: text, keys };
}

function readCall(reader: TokenReader, name: string): Call {
  if (!FUNCTIONS.includes(name)) {
    throw unsupported(`the function ${name}`, `it has ${FUNCTIONS.join(", ")}`);
  }
  return { kind: "call", name, args: reader.list(")", () => readTerm(reader)) };
}
