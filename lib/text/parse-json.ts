import { printParseErrorCode, visit } from "jsonc-parser";
import { UserError } from "@/lib/errors/user-error";
import { describePosition } from "./decode-text";

export const MAX_JSON_DEPTH = 200;

/** The library gathers white space a character at a time, which fills the heap on a long run. */
const MAX_BLANK_RUN = 65_536;
const LONG_BLANK_RUN = new RegExp(`(?<![ \\t\\n])[ \\t\\n]{${MAX_BLANK_RUN + 1}}`);

const CAUSES: Record<string, string> = {
  InvalidSymbol: "unexpected text; names and strings need double quotes",
  InvalidNumberFormat: "this is not a number",
  PropertyNameExpected: "expected a field name in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: "expected a colon",
  CommaExpected: "expected a comma",
  CloseBraceExpected: 'expected "}"',
  CloseBracketExpected: 'expected "]"',
  EndOfFileExpected: "expected the end of the text, as one value is already complete",
  UnexpectedEndOfComment: "this comment is never closed",
  UnexpectedEndOfString: "this string is never closed",
  UnexpectedEndOfNumber: "this number is cut short",
  InvalidUnicode: "\\u needs four hexadecimal digits",
  InvalidEscapeCharacter: "unknown escape in this string; write a backslash as \\\\",
  InvalidCharacter: "this string holds a control character; escape it",
};

type Container = unknown[] | Record<string, unknown>;

export interface JsonOptions {
  /** Refuse an object that names a field twice, where otherwise the last one counts. */
  uniqueFields?: boolean;
  /** Two characters can stand for a whole object, so the size of a text does not bound memory. */
  maxValues?: number;
  /** Of one list or object. A schema makes an error of every wrong entry before it counts them. */
  maxEntries?: number;
}

/** Parses JSON that may have comments and trailing commas. Errors give the line and column. */
export function parseJson(text: string, options: JsonOptions = {}): unknown {
  const { uniqueFields = false, maxValues = Infinity, maxEntries = Infinity } = options;
  const root: unknown[] = [];
  const open: Container[] = [root];
  const entryCounts = [0];
  let field = "";
  let values = 0;

  const fail = (offset: number, cause: string): never => {
    throw new UserError(`${describePosition(text, offset)}: ${cause}`);
  };
  const add = (value: unknown, offset: number): void => {
    if (++values > maxValues) fail(offset, `more than ${maxValues} values; send fewer at once`);
    if (++entryCounts[open.length - 1] > maxEntries) {
      fail(offset, `more than ${maxEntries} entries in one list or object; send fewer at once`);
    }
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else setOwnField(parent, field, value);
  };
  const begin = (container: Container, offset: number): void => {
    if (open.length > MAX_JSON_DEPTH) fail(offset, `nested more than ${MAX_JSON_DEPTH} deep`);
    add(container, offset);
    entryCounts[open.length] = 0;
    open.push(container);
  };

  const blankRun = text.search(LONG_BLANK_RUN);
  if (blankRun >= 0) fail(blankRun, `over ${MAX_BLANK_RUN} blank characters in a row; remove them`);

  visit(
    text,
    {
      onObjectBegin: (offset) => begin({}, offset),
      onArrayBegin: (offset) => begin([], offset),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onLiteralValue: add,
      onObjectProperty(name, offset) {
        if (uniqueFields && Object.hasOwn(open[open.length - 1], name)) {
          fail(offset, `the field ${JSON.stringify(name)} appears twice; remove one`);
        }
        field = name;
      },
      onError: (code, offset) =>
        fail(offset, CAUSES[printParseErrorCode(code)] ?? "this is not valid JSON"),
    },
    { allowTrailingComma: true },
  );
  return root[0];
}

/** For a hot path: clean JSON goes to the engine's own parser, which does not limit its depth. */
export function parseJsonQuickly(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return parseJson(text);
  }
}

function setOwnField(object: Record<string, unknown>, field: string, value: unknown): void {
  if (field !== "__proto__") object[field] = value;
  else Object.defineProperty(object, field, { value, enumerable: true, configurable: true });
}
