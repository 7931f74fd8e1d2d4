import { UserError } from "@/lib/errors/user-error";
import { readDashboard } from "../readers/dashboard";
import type { DataSourceTypes } from "../readers/data-sources";
import { readDocument } from "../readers/document";
import { fieldAt, isFields, placeOf, textAt, type FoundQuery } from "../readers/reader";
import { readGrafanaRule } from "../readers/rules";
import { RefusedError, withApi, type Endpoint, type JsonApi } from "./json-api";
import { attempt, type SourceReading } from "./source";

const DASHBOARDS_PER_PAGE = 1000;
const PANELS_PER_PAGE = 100;
const MAX_PAGES = 1000;
const FETCHES_AT_ONCE = 4;
/** Grafana 12 refuses to convert a schema v2 dashboard, and says where to get it as it is. */
const V2_LOCATION = /\/apis\/dashboard\.grafana\.app\/\w+\/namespaces\/[\w-]+\/dashboards\//;

type Report = (dashboardsRead: number, total: number) => void;

/** Three sources, as a token may have the right to read one and not another. */
export function readGrafana(
  grafana: Endpoint,
  report: Report = () => {},
): Promise<SourceReading[]> {
  return withApi(grafana, async (api) => {
    const types = await readDataSourceTypes(api);
    const read = (name: string, queries: () => Promise<FoundQuery[]>): Promise<SourceReading> =>
      attempt({ kind: "grafana", name: `Grafana ${name}` }, queries);
    return Promise.all([
      read("dashboards", () => readDashboards(api, types, report)),
      read("library panels", () => readLibraryPanels(api, types)),
      read("rules", async () => {
        const rules = requireList(await api.get("/api/v1/provisioning/alert-rules"), "alert rules");
        return rules.flatMap((rule) => readGrafanaRule(rule, types));
      }),
    ]);
  });
}

/** Without these, a log query is taken for PromQL that does not parse, which errs on the safe side. */
async function readDataSourceTypes(api: JsonApi): Promise<DataSourceTypes> {
  const answer = await api.get("/api/datasources").catch(() => []);
  const types = new Map<string, string>();
  for (const source of Array.isArray(answer) ? answer : []) {
    const type = textAt(source, "type");
    for (const key of [textAt(source, "name"), textAt(source, "uid")]) {
      if (key && type) types.set(key, type);
    }
  }
  return types;
}

async function readDashboards(
  api: JsonApi,
  types: DataSourceTypes,
  report: Report,
): Promise<FoundQuery[]> {
  const listed = await readPages("dashboards", (page) =>
    api.get("/api/search", { type: "dash-db", limit: DASHBOARDS_PER_PAGE, page }),
  );
  const uids = [...listed.keys()];
  const found: FoundQuery[][] = [];
  for (let start = 0; start < uids.length; start += FETCHES_AT_ONCE) {
    const batch = uids.slice(start, start + FETCHES_AT_ONCE);
    const dashboards = await Promise.all(batch.map((uid) => fetchDashboard(api, uid)));
    found.push(...dashboards.map((dashboard) => readDocument(dashboard, types) ?? []));
    report(found.length, uids.length);
  }
  return found.flat();
}

async function fetchDashboard(api: JsonApi, uid: string): Promise<unknown> {
  const id = encodeURIComponent(uid);
  try {
    return await api.get(`/api/dashboards/uid/${id}`);
  } catch (error) {
    if (!(error instanceof RefusedError)) throw error;
    // It was deleted after the search.
    if (error.answerStatus === 404) return undefined;
    const location = V2_LOCATION.exec(error.body)?.[0];
    if (!location) throw error;
    return api.get(location + id);
  }
}

async function readLibraryPanels(api: JsonApi, types: DataSourceTypes): Promise<FoundQuery[]> {
  const elements = await readPages("library panels", async (page) => {
    const answer = await api.get("/api/library-elements", { perPage: PANELS_PER_PAGE, page });
    return fieldAt(answer, "result", "elements");
  });
  return [...elements.values()].flatMap((element) => {
    const model = fieldAt(element, "model");
    const title = placeOf("Library panel", textAt(element, "name"));
    return isFields(model) ? readDashboard(model, types, title) : [];
  });
}

/** By uid. A short page proves nothing, as Grafana may cap its size or filter it by permission. */
async function readPages(
  what: string,
  fetchPage: (page: number) => Promise<unknown>,
): Promise<Map<string, unknown>> {
  const items = new Map<string, unknown>();
  for (let page = 1; page <= MAX_PAGES; page++) {
    const sizeBefore = items.size;
    for (const item of requireList(await fetchPage(page), what)) {
      const uid = textAt(item, "uid");
      if (uid) items.set(uid, item);
    }
    if (items.size === sizeBefore) return items;
  }
  throw new UserError(`Grafana lists more than ${MAX_PAGES} pages of ${what}`);
}

function requireList(answer: unknown, what: string): unknown[] {
  if (Array.isArray(answer)) return answer;
  if (answer === null) return [];
  throw new UserError(`the answer is not Grafana's list of ${what}; check the URL`);
}
