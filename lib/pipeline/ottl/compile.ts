import { MAX_JSON_DEPTH } from "@/lib/text/parse-json";
import { compilePattern } from "../pattern";
import type { AttributeValue } from "../signals";
import { ValueError } from "../values";
import { parseStatement, unsupported, type Call, type Term } from "./parse";
import { accessorOf, asMap, copyOf, type Accessor, type Draft, type Getter } from "./paths";

/** Throws if the record does not suit it. */
export type Edit = (draft: Draft) => void;

const SEVERITY_NUMBERS = new Map(
  Object.entries({
    UNSPECIFIED: 0,
    TRACE: 1,
    DEBUG: 5,
    INFO: 9,
    WARN: 13,
    ERROR: 17,
    FATAL: 21,
  }).map(([name, value]) => [`SEVERITY_NUMBER_${name}`, value]),
);

/** Throws a `ValueError` that names whatever is outside the part of OTTL that we have. */
export function compileStatement(text: string): Edit {
  const { editor, condition } = parseStatement(text);
  const edit = editor.name === "set" ? compileSet(editor) : compileMerge(editor);
  if (!condition) return edit;
  const left = compileTerm(condition.left);
  const right = compileTerm(condition.right);
  return (draft) => {
    if (left(draft) === right(draft)) edit(draft);
  };
}

function compileSet(call: Call): Edit {
  const [path, source] = argsOf(call, "target", "value");
  const { set } = targetOf(path);
  const read = compileTerm(source);
  return (draft) => {
    const value = read(draft);
    if (value !== undefined && value !== null) set(draft, copyOf(value));
  };
}

function compileMerge(call: Call): Edit {
  const [path, source, strategy] = argsOf(call, "target", "map", '"upsert"');
  if (textOf(strategy) !== "upsert") {
    throw unsupported(`the strategy "${textOf(strategy)}"`, 'it has "upsert"');
  }
  const target = targetOf(path);
  const read = compileTerm(source);
  return (draft) => {
    const added = asMap(copyOf(asMap(read(draft))));
    target.set(draft, new Map([...asMap(target.get(draft) ?? new Map()), ...added]));
  };
}

function compileTerm(term: Term): Getter {
  if (term.kind === "call") return compileConverter(term);
  const constant = term.kind === "literal" ? term.value : SEVERITY_NUMBERS.get(term.name);
  return constant === undefined ? targetOf(term).get : () => constant;
}

function compileConverter(call: Call): Getter {
  if (call.name === "ParseJSON") {
    const read = compileTerm(argsOf(call, "text")[0]);
    return (draft) => parseJsonValue(read(draft));
  }
  if (call.name !== "IsMatch") throw new ValueError(`uses ${call.name} as a value; it gives none`);

  const [subject, source] = argsOf(call, "text", "pattern");
  const read = compileTerm(subject);
  const pattern = compilePattern(textOf(source));
  return (draft) => {
    const value = read(draft);
    return value !== undefined && typeof value !== "object" && pattern.test(String(value));
  };
}

function argsOf({ name, args }: Call, ...wanted: string[]): Term[] {
  if (args.length === wanted.length) return args;
  throw new ValueError(`gives ${name} the wrong arguments; write ${name}(${wanted.join(", ")})`);
}

function targetOf(term: Term): Accessor {
  if (term.kind === "path") return accessorOf(term.name, term.keys);
  throw new ValueError('has no path to write to; use one such as attributes["message"]');
}

function textOf(term: Term): string {
  if (term.kind === "literal" && typeof term.value === "string") return term.value;
  throw unsupported("a computed pattern or strategy", "write it as a string");
}

function parseJsonValue(text: AttributeValue | undefined): AttributeValue {
  let parsed: unknown;
  try {
    parsed = JSON.parse(typeof text === "string" ? text : "");
  } catch {
    // JSON's own message would put the line's text into the log.
    throw new Error("ParseJSON was not given JSON");
  }
  return fromJson(parsed, 0);
}

function fromJson(value: unknown, depth: number): AttributeValue {
  if (typeof value !== "object" || value === null) return value as AttributeValue;
  if (depth >= MAX_JSON_DEPTH) throw new Error(`the JSON is nested over ${MAX_JSON_DEPTH} deep`);
  if (Array.isArray(value)) return value.map((item) => fromJson(item, depth + 1));
  return new Map(Object.entries(value).map(([key, item]) => [key, fromJson(item, depth + 1)]));
}
