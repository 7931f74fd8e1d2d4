import { expect, it } from "vitest";
import { dump } from "js-yaml";
import { readUsageFile } from "./read-file";

const read = (text) =>
  readUsageFile(Buffer.from(text), 0)?.map(({ kind, place, query }) => [kind, place, query]);

const PANEL = { title: "Load", targets: [{ expr: "up" }] };
const DASHBOARD = { title: "Shop", panels: [PANEL] };
const configMap = (data) => ({ kind: "ConfigMap", data });

it.each([
  ["old rows", { title: "Shop", rows: [{ title: "Row", panels: [PANEL] }] }],
  ["the API's wrapper", { dashboard: DASHBOARD, meta: {} }],
  ["a resource", { kind: "Dashboard", spec: DASHBOARD }],
  [
    "the operator's resource",
    { kind: "GrafanaDashboard", spec: { json: JSON.stringify(DASHBOARD) } },
  ],
  [
    "a list of ConfigMaps",
    { items: [configMap({ "shop.json": JSON.stringify(DASHBOARD), note: "{" })] },
  ],
  [
    "an export's library panel",
    {
      title: "Shop",
      panels: [{ libraryPanel: { uid: "a" } }],
      __elements: { a: { model: PANEL } },
    },
  ],
  [
    "a mixed panel",
    {
      title: "Shop",
      templating: { list: [{ type: "datasource", name: "logs", query: "loki" }] },
      panels: [
        {
          title: "Load",
          datasource: "${logs}",
          targets: [{ expr: '{a="b"}' }, { expr: "up", datasource: "Metrics" }],
        },
      ],
    },
  ],
])("reads a dashboard in %s, as JSON and as YAML", (_name, document) => {
  for (const text of [JSON.stringify(document), dump(document)]) {
    expect(read(text)).toEqual([["dashboard", "Shop › Load", "up"]]);
  }
});

it("reads schema v2, with the variables inside its tabs", () => {
  const query = (spec, group = "") => ({
    kind: "DataQuery",
    group,
    datasource: { name: "x" },
    spec,
  });
  const variable = (name, spec, group) => ({
    kind: "QueryVariable",
    spec: { name, query: query(spec, group) },
  });
  const queries = [query({ expr: "a" }), query({ expr: "logs" }, "loki")].map((each) => ({
    spec: { query: each },
  }));
  const spec = {
    title: "Shop",
    elements: { one: { kind: "Panel", spec: { title: "Load", data: { spec: { queries } } } } },
    annotations: [{ spec: { name: "Deploys", legacyOptions: { expr: "b" } } }],
    variables: [
      variable("top", { query: "query_result(topk(3, c))" }),
      variable("sql", { query: "SELECT 1" }, "mysql"),
    ],
    layout: {
      spec: {
        tabs: [
          {
            spec: { variables: [variable("pod", { __legacyStringValue: "label_values(d, pod)" })] },
          },
        ],
      },
    },
  };
  expect(read(JSON.stringify({ kind: "Dashboard", spec }))).toEqual([
    ["dashboard", "Shop › Load", "a"],
    ["dashboard", "Shop › annotation Deploys", "b"],
    ["dashboard", "Shop › variable top", "topk(3, c)"],
    ["dashboard", "Shop › variable pod", "group by (pod) (d)"],
  ]);
});

const GROUP = { name: "shop", rules: [{ alert: "Down", expr: "up == 0" }] };
const GRAFANA_RULE = {
  title: "Down",
  data: [
    { datasourceUid: "metrics", model: { expr: "up == 0" } },
    { datasourceUid: "__expr__", model: { expr: "$A > 1" } },
  ],
};

it.each([
  [
    "a PrometheusRule beside a Service",
    [{ kind: "Service", spec: {} }, { spec: { groups: [GROUP] } }],
    "shop › Down",
  ],
  ["a Mimir namespace", [{ namespace: "eu", groups: [GROUP] }], "eu › shop › Down"],
  ["the answer of Mimir's ruler", [{ eu: [GROUP] }], "eu › shop › Down"],
  ["a ConfigMap", [configMap({ alerts: dump({ groups: [GROUP] }) })], "shop › Down"],
  ["Grafana's export", [{ groups: [{ name: "shop", rules: [GRAFANA_RULE] }] }], "shop › Down"],
  ["the Grafana operator's group", [{ spec: { rules: [GRAFANA_RULE] } }], "Down"],
])("reads the rules in %s", (_name, documents, place) => {
  expect(read(documents.map((document) => dump(document)).join("---\n"))).toEqual([
    ["rule", place, "up == 0"],
  ]);
});

it("reads Mimir's query log among its other lines", () => {
  const stats = 'ts=2026-01-01T00:00:00Z msg="query stats" component=query-frontend';
  const lines = [
    'level=info msg="server listening"',
    String.raw`${stats} param_query="sum(a{b=\"c d\"})" param_step=15000`,
    'msg="slow query detected" param_query=twice',
    `${stats} status_code=400 param_query="sum(typo"`,
    String.raw`${stats} path=/prometheus/api/v1/label/pod/values param_match[]="e{f=\"g,}\",h=\"i\"},j"`,
    JSON.stringify({ msg: "query stats", param_query: "k" }),
  ];
  expect(read(lines.join("\n")).map(([, , query]) => query)).toEqual([
    'sum(a{b="c d"})',
    'group by (pod) (e{f="g,}",h="i"})',
    "group by (pod) (j)",
    "k",
  ]);
});

it.each([
  ["a query in a file of another form", "values:\n  alerts:\n  - expr: up", "line 3, column 5"],
  [
    "a broken first line of a log",
    '{"params": {"query": "a"} x}\n{"params": {"query": "b"}}',
    "line 1",
  ],
])("does not pass over %s", (_name, text, message) => {
  expect(() => read(text)).toThrow(message);
});

it("knows a file of another form, and refuses YAML that holds itself", () => {
  expect(read("kind: Deployment\nspec: {replicas: 2}")).toBeUndefined();
  expect(() => read("panels: &a [*a]")).toThrow("cannot be expanded");
});
