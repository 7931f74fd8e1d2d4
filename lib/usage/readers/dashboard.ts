import {
  maySpeakPromql,
  speaksOtherLanguage,
  typeOfDataSource,
  withVariablesOf,
  type DataSourceTypes,
} from "./data-sources";
import { fieldAt, isFields, placeOf, textAt, type Fields, type FoundQuery } from "./reader";
import { promqlOfVariable } from "./variable-query";

/** Settings of a visualisation, where a plugin's `expr` is no query. */
const DISPLAY_FIELDS = ["fieldConfig", "vizConfig", "options"];

interface Surroundings {
  name: string | undefined;
  sourceType: string | undefined;
  isAnnotation: boolean;
}

export function isDashboard(document: Fields): boolean {
  return ["panels", "rows", "elements", "templating", "targets"].some((field) => field in document);
}

/**
 * The queries of a dashboard or of one panel. Each Grafana schema nests them in its own way, so this
 * looks everywhere: a query that is missed would cost its labels.
 */
export function readDashboard(
  dashboard: Fields,
  knownTypes: DataSourceTypes,
  title = textAt(dashboard, "title"),
): FoundQuery[] {
  const types = withVariablesOf(dashboard, knownTypes);
  const found: FoundQuery[] = [];

  function add(name: string | undefined, query: string | undefined): void {
    if (query) found.push({ kind: "dashboard", place: placeOf(title, name), query, count: 1 });
  }

  /** A node's own data source overrides that of its panel, even where its type is unknown. */
  function sourceTypeOf(node: unknown, inherited: string | undefined): string | undefined {
    const reference = fieldAt(node, "datasource");
    const isV2Query = fieldAt(node, "kind") === "DataQuery";
    const group = isV2Query ? textAt(node, "group") : undefined;
    return group ?? (reference ? typeOfDataSource(reference, types) : inherited);
  }

  function addVariable(variable: unknown): void {
    const query = fieldAt(variable, "query");
    const definition =
      textAt(query) ??
      textAt(query, "query") ??
      textAt(query, "expr") ??
      textAt(query, "spec", "query") ??
      textAt(query, "spec", "__legacyStringValue");
    const sourceType = sourceTypeOf(query, sourceTypeOf(variable, undefined));
    if (definition && maySpeakPromql(sourceType)) {
      add(`variable ${textAt(variable, "name")}`, promqlOfVariable(definition));
    }
  }

  function visit(node: unknown, outer: Surroundings): void {
    if (Array.isArray(node)) return node.forEach((item) => visit(item, outer));
    if (!isFields(node)) return;
    if (node.kind === "QueryVariable") return addVariable(node.spec);
    if (node.type === "query" && "name" in node) return addVariable(node);

    const annotation = outer.isAnnotation ? textAt(node, "name") : undefined;
    const ownName = annotation ? `annotation ${annotation}` : textAt(node, "title");
    const name = node === dashboard ? undefined : (ownName ?? outer.name);
    const sourceType = sourceTypeOf(node, outer.sourceType);
    if (!speaksOtherLanguage(sourceType)) add(name, textAt(node, "expr"));

    for (const [field, value] of Object.entries(node)) {
      if (DISPLAY_FIELDS.includes(field)) continue;
      visit(value, {
        name,
        sourceType,
        isAnnotation: outer.isAnnotation || field === "annotations",
      });
    }
  }

  visit(dashboard, { name: undefined, sourceType: undefined, isAnnotation: false });
  return found;
}
