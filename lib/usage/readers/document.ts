import { parseAllDocuments, type YAMLError } from "yaml";
import { isUserError, messageOf, UserError } from "@/lib/errors/user-error";
import { describePosition } from "@/lib/text/decode-text";
import { MAX_JSON_DEPTH, parseJson } from "@/lib/text/parse-json";
import { isDashboard, readDashboard } from "./dashboard";
import type { DataSourceTypes } from "./data-sources";
import { fieldAt, isFields, textAt, type Fields, type FoundQuery } from "./reader";
import { isGrafanaRule, isRuleGroup, readGrafanaRule, readRuleGroups } from "./rules";

/** Of a YAML file, once its aliases are expanded. */
const MAX_VALUES = 2_000_000;
/** Every rule of a file may share one set of labels. */
const MAX_ALIAS_USES = 100_000;
const JSON_START = /^\s*(?:[{[]|\/[/*])/;
const EMBEDDED_FILE = /\.(json|ya?ml|rules)$/i;

/** Where Grafana's API, Kubernetes and the operators put what they wrap. */
const WRAPPER_FIELDS = ["dashboard", "spec", "items", "data", "model", "result"];

/** The documents of a JSON or YAML text. */
export function parseDocuments(text: string): unknown[] {
  if (JSON_START.test(text)) return [parseJson(text)];

  const documents = parseYaml(text);
  const [error] = documents.flatMap((document) => document.errors);
  if (error) throw explainYamlError(text, error);
  try {
    const values = documents.map((document): unknown =>
      document.toJS({ maxAliasCount: MAX_ALIAS_USES }),
    );
    checkExpansion(values);
    return values.filter((value) => value !== null);
  } catch (cause) {
    throw new UserError(`this YAML cannot be expanded: ${messageOf(cause)}`);
  }
}

/** What was copied from a web page can look right, and the parser's words do not help with it. */
function explainYamlError(text: string, { pos: [offset], message }: YAMLError): UserError {
  const [line] = text.slice(text.lastIndexOf("\n", offset) + 1).split("\n", 1);
  let cause = message;
  if (line.startsWith("```")) cause = "this is a Markdown fence; remove it and the closing one";
  else if (line.includes("\u00A0")) cause += "; replace the line's no-break space with a plain one";
  return new UserError(`${describePosition(text, offset)}: ${cause}`);
}

function parseYaml(text: string): ReturnType<typeof parseAllDocuments> {
  // The library makes an Error of every fault, and their stacks would take most of the time.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return parseAllDocuments(text, { merge: true, prettyErrors: false, logLevel: "error" });
  } catch (error) {
    // The library recurses, and has no limit of its own.
    if (!(error instanceof RangeError)) throw error;
    throw new UserError(`this YAML is nested more than ${MAX_JSON_DEPTH} deep; flatten it`);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** The queries of the dashboards and rules in a document; undefined if it holds neither. */
export function readDocument(
  document: unknown,
  types: DataSourceTypes = new Map(),
): FoundQuery[] | undefined {
  if (Array.isArray(document)) return gather(document.map((item) => readDocument(item, types)));
  if (!isFields(document)) return undefined;

  if (document.kind === "ConfigMap") return readEmbeddedFiles(document.data, types);
  const embedded = document.kind === "GrafanaDashboard" && textAt(document, "spec", "json");
  if (embedded) return readEmbeddedFiles({ "spec.json": embedded }, types);

  if ("groups" in document) {
    return readRuleGroups(document.groups, types, textAt(document, "namespace"));
  }
  if (isRuleGroup(document)) return readRuleGroups([document], types);
  if (isGrafanaRule(document)) return readGrafanaRule(document, types);
  if (isDashboard(document)) return readDashboard(document, types);

  const wrapped = WRAPPER_FIELDS.map((field) => readDocument(fieldAt(document, field), types));
  return gather(wrapped) ?? readNamespaces(document, types);
}

/** Mimir's ruler lists each namespace's groups under its name. */
function readNamespaces(document: Fields, types: DataSourceTypes): FoundQuery[] | undefined {
  return gather(
    Object.entries(document).map(([namespace, groups]) => {
      const hasGroups =
        Array.isArray(groups) && groups.some((group) => isFields(group) && isRuleGroup(group));
      return hasGroups ? readRuleGroups(groups, types, namespace) : undefined;
    }),
  );
}

function readEmbeddedFiles(files: unknown, types: DataSourceTypes): FoundQuery[] | undefined {
  const entries = isFields(files) ? Object.entries(files) : [];
  return gather(
    entries.map(([name, text]) => {
      const mayHoldQueries =
        typeof text === "string" && (EMBEDDED_FILE.test(name) || /\bexpr"?:/.test(text));
      try {
        return mayHoldQueries ? readDocument(parseDocuments(text), types) : undefined;
      } catch (error) {
        throw isUserError(error) ? new UserError(`in ${name}: ${error.message}`) : error;
      }
    }),
  );
}

function gather(parts: Array<FoundQuery[] | undefined>): FoundQuery[] | undefined {
  const known = parts.filter((part) => part !== undefined);
  return known.length > 0 ? known.flat() : undefined;
}

/** Aliases share their value, and can make it hold itself, but a reader meets it each time. */
function checkExpansion(documents: unknown[]): void {
  let values = 0;
  function visit(value: unknown, depth: number): void {
    if (++values > MAX_VALUES) throw new Error(`with its aliases it has over ${MAX_VALUES} values`);
    if (typeof value !== "object" || value === null) return;
    if (depth > MAX_JSON_DEPTH) throw new Error(`it is nested more than ${MAX_JSON_DEPTH} deep`);
    for (const inner of Object.values(value)) visit(inner, depth + 1);
  }
  visit(documents, 0);
}
