import { UserError } from "@/lib/errors/user-error";
import { speaksOtherLanguage, typeOfDataSource, type DataSourceTypes } from "./data-sources";
import { fieldAt, listAt, placeOf, textAt, type Fields, type FoundQuery } from "./reader";

export function isGrafanaRule(rule: unknown): boolean {
  return listAt(rule, "data").some((step) => fieldAt(step, "model") !== undefined);
}

export function isRuleGroup(document: Fields): boolean {
  const isRule = (rule: unknown): boolean => isGrafanaRule(rule) || promqlOf(rule) !== undefined;
  return listAt(document, "rules").some(isRule);
}

/** Rule groups as Prometheus, Mimir and Grafana write them, in files or in their APIs. */
export function readRuleGroups(
  groups: unknown,
  types: DataSourceTypes,
  namespace?: string,
): FoundQuery[] {
  return requireList(groups, "groups").flatMap((group, index) => {
    const place = placeOf(namespace, nameAt(group, "name"));
    const path = `groups.${index}.rules`;
    return requireList(fieldAt(group, "rules"), path).flatMap((rule, position) => {
      if (isGrafanaRule(rule)) return readGrafanaRule(rule, types, place);
      const query = promqlOf(rule);
      if (query === undefined) {
        throw new UserError(`${path}.${position}.expr is missing; give the rule a query`);
      }
      const name = nameAt(rule, "alert") ?? nameAt(rule, "record") ?? nameAt(rule, "name");
      return { kind: "rule", place: placeOf(place, name), query, count: 1 } as const;
    });
  });
}

export function readGrafanaRule(
  rule: unknown,
  types: DataSourceTypes,
  group?: string,
): FoundQuery[] {
  const place = placeOf(group || textAt(rule, "ruleGroup"), textAt(rule, "title"));
  return listAt(rule, "data").flatMap((step) => {
    const query = textAt(step, "model", "expr");
    const type =
      typeOfDataSource(fieldAt(step, "datasourceUid"), types) ??
      typeOfDataSource(fieldAt(step, "model", "datasource"), types);
    const isExpression = fieldAt(step, "datasourceUid") === "__expr__";
    if (!query || isExpression || speaksOtherLanguage(type)) return [];
    return { kind: "rule", place, query, count: 1 } as const;
  });
}

/** A file has it in `expr`, and the rules API in `query`. */
function promqlOf(rule: unknown): string | undefined {
  return nameAt(rule, "expr") ?? textAt(rule, "query");
}

/** YAML reads `expr: 1` and `name: 2024` as numbers. */
function nameAt(value: unknown, field: string): string | undefined {
  const name = fieldAt(value, field);
  return typeof name === "number" ? String(name) : textAt(name);
}

function requireList(value: unknown, path: string): unknown[] {
  if (value === null || value === undefined) return [];
  if (Array.isArray(value)) return value;
  throw new UserError(`${path} is not a list; start each of its entries with "- "`);
}
