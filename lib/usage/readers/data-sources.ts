import { fieldAt, listAt, textAt } from "./reader";

/** The plugin type of each data source, by its name and by its uid. */
export type DataSourceTypes = ReadonlyMap<string, string>;

/** These keep a query of another language in `expr`. Any other type may well speak PromQL. */
const OTHER_LANGUAGES = /^(loki|tempo|__expr__|victoria(metrics-)?logs-datasource)$/;
const PROMQL_SPEAKERS = /prometheus|victoriametrics|^datasource$/;
const VARIABLE_REFERENCE = /^\$\{?(\w+)/;

export function speaksOtherLanguage(type: string | undefined): boolean {
  return type !== undefined && OTHER_LANGUAGES.test(type);
}

/** Stricter, for a field such as a variable's `query`, which every data source fills. */
export function maySpeakPromql(type: string | undefined): boolean {
  return type === undefined || (PROMQL_SPEAKERS.test(type) && !speaksOtherLanguage(type));
}

/** Adds a dashboard's data source variables and an export's inputs, each as `$name`. */
export function withVariablesOf(dashboard: unknown, known: DataSourceTypes): DataSourceTypes {
  const classic = listAt(dashboard, "templating", "list")
    .filter((variable) => fieldAt(variable, "type") === "datasource")
    .map((variable) => [textAt(variable, "name"), textAt(variable, "query")]);
  const others = [
    ...listAt(dashboard, "__inputs"),
    ...listAt(dashboard, "variables").map((variable) => fieldAt(variable, "spec")),
  ].map((variable) => [textAt(variable, "name"), textAt(variable, "pluginId")]);

  const types = new Map(known);
  for (const [name, type] of [...classic, ...others]) if (name && type) types.set(`$${name}`, type);
  return types;
}

/** The type that a reference stands for: a name, a variable, or an object with a type or a uid. */
export function typeOfDataSource(reference: unknown, types: DataSourceTypes): string | undefined {
  const name = textAt(reference) ?? textAt(reference, "uid") ?? textAt(reference, "name") ?? "";
  const variable = VARIABLE_REFERENCE.exec(name)?.[1];
  return types.get(variable ? `$${variable}` : name) ?? textAt(reference, "type");
}
