// Version 4, as it takes the loose indentation of brackets that Prometheus takes and 5 refuses.
import { CORE_SCHEMA, loadAll, Type, YAMLException } from "js-yaml";
import { UserError } from "@/lib/errors/user-error";
import { describePosition } from "./decode-text";
import { MAX_JSON_DEPTH } from "./parse-json";

/** Of a file, once its aliases are expanded. */
const MAX_VALUES = 2_000_000;

const NO_BREAK_SPACE = "\u00A0";

const MERGE_KEY = new Type("tag:yaml.org,2002:merge", {
  kind: "scalar",
  resolve: (text) => text === "<<",
});

/** Another tool's tags, such as `!secret`, are passed over. */
const FOREIGN_TAGS = (["scalar", "sequence", "mapping"] as const).map(
  (kind) => new Type("", { kind, multi: true }),
);

const OPTIONS = {
  // The default schema would also turn a name that looks like a date into one.
  schema: CORE_SCHEMA.extend({ implicit: [MERGE_KEY], explicit: FOREIGN_TAGS }),
  maxDepth: MAX_JSON_DEPTH,
  maxTotalMergeKeys: MAX_VALUES,
};

/** The library names its own options in these. */
const CAUSES: Array<[reason: RegExp, cause: string]> = [
  [/maxDepth/, `nested more than ${MAX_JSON_DEPTH} deep; flatten it`],
  [/maxTotalMergeKeys/, `aliases merge over ${MAX_VALUES} values; split the file`],
];

/** The documents of a YAML text, less empty ones. Errors give the line and column. */
export function parseYaml(text: string): unknown[] {
  let documents: unknown[];
  try {
    documents = loadAll(text, null, OPTIONS);
  } catch (error) {
    throw error instanceof YAMLException ? explain(text, error) : error;
  }
  checkExpansion(documents);
  checkIndentation(text, documents);
  return documents.filter((document) => document !== null);
}

/** What was copied from a web page can look right, and the parser's words do not help with it. */
function explain(text: string, { mark: { position }, reason }: YAMLException): UserError {
  const fence = text.search(/^```/m);
  if (fence >= 0 && fence <= position) {
    return errorAt(text, fence, "this is a Markdown fence; remove it and the closing one");
  }
  // A line with a no-break space reads as plain text, so the fault may show on the next one.
  const lineStart = startOfLine(text, position);
  const noBreakSpace = text.indexOf(NO_BREAK_SPACE, startOfLine(text, lineStart - 1));
  if (noBreakSpace >= 0 && startOfLine(text, noBreakSpace) <= lineStart) {
    return errorAt(text, noBreakSpace, `${reason}; replace this no-break space with a plain one`);
  }
  return errorAt(text, position, CAUSES.find(([pattern]) => pattern.test(reason))?.[1] ?? reason);
}

function errorAt(text: string, offset: number, cause: string): UserError {
  return new UserError(`${describePosition(text, offset)}: ${cause}`);
}

function startOfLine(text: string, offset: number): number {
  return offset > 0 ? text.lastIndexOf("\n", offset - 1) + 1 : 0;
}

/** Aliases share their value, and can make it hold itself, but a reader meets it each time. */
function checkExpansion(documents: unknown[]): void {
  let values = 0;
  function refuse(cause: string): never {
    throw new UserError(`this YAML cannot be expanded: with its aliases it ${cause}`);
  }
  function visit(value: unknown, depth: number): void {
    if (++values > MAX_VALUES) refuse(`has over ${MAX_VALUES} values`);
    if (typeof value !== "object" || value === null) return;
    if (depth > MAX_JSON_DEPTH) refuse(`is nested more than ${MAX_JSON_DEPTH} deep`);
    for (const inner of Object.values(value)) visit(inner, depth + 1);
  }
  visit(documents, 0);
}

/** Indenting with no-break spaces is often valid YAML, in which they are a part of each name. */
function checkIndentation(text: string, documents: unknown[]): void {
  const line = text.search(/^ *\u00A0/m);
  if (line < 0 || !hasIndentedName(documents)) return;
  throw errorAt(text, line, "this line is indented with no-break spaces; use plain ones");
}

function hasIndentedName(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return Object.entries(value).some(
    ([name, inner]) => name.startsWith(NO_BREAK_SPACE) || hasIndentedName(inner),
  );
}
