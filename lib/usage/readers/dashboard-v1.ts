import { z } from "zod";
import { hasField, placeOf, readAs, type DocumentReader, type FoundQuery } from "./reader";
import { promqlOfVariable } from "./variable-query";

const Text = z.string().nullish();
const DataSource = z.union([z.string(), z.object({ type: Text })]).nullish();
type DataSource = z.infer<typeof DataSource>;

const Panel = z.object({
  title: Text,
  datasource: DataSource,
  targets: z.array(z.object({ expr: Text, datasource: DataSource })).nullish(),
  get panels() {
    return z.array(Panel).nullish();
  },
});
type Panel = z.infer<typeof Panel>;

const Variable = z.object({
  name: Text,
  type: Text,
  datasource: DataSource,
  query: z.unknown().optional(),
});
const VariableQuery = z.union([
  z.string(),
  z.object({ query: z.string() }).transform(({ query }) => query),
]);

const Annotation = z.object({
  name: Text,
  datasource: DataSource,
  expr: Text,
  target: z.object({ expr: Text }).nullish(),
});

const Dashboard = z.object({
  title: Text,
  panels: z.array(Panel).nullish(),
  rows: z.array(Panel).nullish(),
  templating: z.object({ list: z.array(Variable).nullish() }).nullish(),
  annotations: z.object({ list: z.array(Annotation).nullish() }).nullish(),
});

/** Other data sources that keep a query of their own language in `expr`. */
const LOG_SOURCE_TYPES = ["loki", "victoriametrics-logs-datasource"];

/** A Grafana dashboard in the classic schema: its panels, variables and annotations. */
export const readDashboardV1: DocumentReader = (document) => {
  if (!hasField(document, "panels") && !hasField(document, "rows")) return undefined;
  const dashboard = readAs(Dashboard, document, "dashboard");
  const found: FoundQuery[] = [];

  function add(name: Panel["title"], source: DataSource, query: string | null | undefined): void {
    const type = typeof source === "object" ? source?.type : undefined;
    if (!query?.trim() || LOG_SOURCE_TYPES.includes(type ?? "")) return;
    found.push({ kind: "dashboard", place: placeOf(dashboard.title, name), query, count: 1 });
  }

  function addPanel(panel: Panel): void {
    for (const target of panel.targets ?? []) {
      add(panel.title, target.datasource ?? panel.datasource, target.expr);
    }
    panel.panels?.forEach(addPanel);
  }

  [...(dashboard.panels ?? []), ...(dashboard.rows ?? [])].forEach(addPanel);
  for (const { name, type, datasource, query } of dashboard.templating?.list ?? []) {
    const definition = type === "query" ? VariableQuery.safeParse(query).data : undefined;
    if (definition) add(`variable ${name}`, datasource, promqlOfVariable(definition));
  }
  for (const { name, datasource, expr, target } of dashboard.annotations?.list ?? []) {
    add(`annotation ${name}`, datasource, expr ?? target?.expr);
  }
  return found;
};
