import { listen } from "@/lib/query/testing/query-server";

export const GRAFANA_TOKEN = "glsa_test";
const V2_PATH = "/apis/dashboard.grafana.app/v2beta1/namespaces/default/dashboards/";

const panel = (title: string, expr: string, datasource?: string) => ({
  title,
  datasource,
  targets: [{ expr }],
});

/** Grafana's HTTP API below /grafana, with pages of two. `failing` is a path that answers 500. */
export async function startFakeGrafana(queries: string[]) {
  const state = { queries, failing: "" };

  function answer(path: string, page: number): [number, unknown] {
    const paged = (items: unknown[]) => items.slice(2 * (page - 1), 2 * page);
    const uid = path.split("/").at(-1)!;
    if (path === state.failing) return [500, { message: "database is locked" }];
    switch (path) {
      case "/api/datasources":
        return [200, [{ name: "Logs", uid: "logs", type: "loki" }]];
      case "/api/search":
        return [
          200,
          paged([...state.queries.keys(), "deleted", "v2"].map((each) => ({ uid: String(each) }))),
        ];
      case "/api/library-elements":
        return [
          200,
          {
            result: {
              elements: paged([{ uid: "l", name: "Shared", model: panel("Shared", "in_library") }]),
            },
          },
        ];
      case "/api/v1/provisioning/alert-rules":
        return [
          200,
          [{ title: "Down", ruleGroup: "shop", data: [{ model: { expr: "in_alert == 0" } }] }],
        ];
      case "/api/dashboards/uid/v2":
        return [406, { message: `dashboard api version not supported, use ${V2_PATH}v2 instead` }];
      case `${V2_PATH}v2`:
        return [200, { spec: { title: "New", elements: { a: { spec: panel("Load", "in_v2") } } } }];
    }
    const query = state.queries[Number(uid)];
    if (query === undefined) return [404, { message: "not found" }];
    const panels = [panel("Load", query), panel("Errors", '{app="a"} |= "error"', "Logs")];
    return [200, { dashboard: { title: `Board ${uid}`, panels }, meta: {} }];
  }

  const server = await listen((request, response) => {
    const { pathname, searchParams } = new URL(request.url!, "http://localhost");
    const [status, body] =
      request.headers.authorization === `Bearer ${GRAFANA_TOKEN}`
        ? answer(pathname.replace(/^\/grafana/, ""), Number(searchParams.get("page")))
        : [401, { message: "Unauthorized" }];
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  });
  return { state, url: `${server.url}/grafana/`, stop: server.stop };
}
