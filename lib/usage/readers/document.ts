import { isUserError, UserError } from "@/lib/errors/user-error";
import { parseJson } from "@/lib/text/parse-json";
import { parseYaml } from "@/lib/text/parse-yaml";
import { isDashboard, readDashboard } from "./dashboard";
import type { DataSourceTypes } from "./data-sources";
import { fieldAt, isFields, textAt, type Fields, type FoundQuery } from "./reader";
import { isGrafanaRule, isRuleGroup, readGrafanaRule, readRuleGroups } from "./rules";

const JSON_START = /^\s*(?:[{[]|\/[/*])/;
const EMBEDDED_FILE = /\.(json|ya?ml|rules)$/i;

/** Where Grafana's API, Kubernetes and the operators put what they wrap. */
const WRAPPER_FIELDS = ["dashboard", "spec", "items", "data", "model", "result"];

/** The documents of a JSON or YAML text. */
export function parseDocuments(text: string): unknown[] {
  return JSON_START.test(text) ? [parseJson(text)] : parseYaml(text);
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
