import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { OPERATIONS } from "@/lib/openapi/document";
import { startProduct, TEST_KEY, type TestProduct } from "@/lib/testing/product";
import { requestCounter } from "@/lib/testing/sample-series";
import type { RouteHandler } from "./_server/route";

const RULE = { metric: "jobs_total", aggregations: ["sum:counter"], drop_labels: ["pod"] };

let product: TestProduct;
let sender: string;
let reader: string;
beforeAll(async () => {
  product = await startProduct();
  sender = await product.createKey({ name: "sender", role: "Sender" });
  reader = await product.createKey({ name: "reader", role: "Viewer" });
});
afterAll(() => product.stop());

async function listHandlers(): Promise<
  Array<{ method: string; path: string; handler: RouteHandler }>
> {
  const files = readdirSync(import.meta.dirname, { recursive: true, encoding: "utf8" });
  const handlers = [];
  for (const file of files.filter((name) => /^[^_].*\/route\.ts$/.test(name))) {
    const exported: Record<string, RouteHandler> = await import(join(import.meta.dirname, file));
    for (const [method, handler] of Object.entries(exported)) {
      handlers.push({ method, path: `/${dirname(file)}`, handler });
    }
  }
  return handlers;
}

async function statusOf(
  url: string,
  method: string,
  headers: Record<string, string> = {},
): Promise<number> {
  const response = await fetch(url, { method, headers });
  await response.arrayBuffer();
  return response.status;
}

describe("keys", () => {
  test("every route but the session's refuses a missing key, a wrong one and one without its scope", async () => {
    const handlers = await listHandlers();
    const open = handlers.filter(({ handler }) => !handler.scope);
    expect(new Set(open.map(({ path }) => path))).toEqual(
      new Set(["/api/session", "/api/unknown"]),
    );

    const raw = ["/metrics", "/api/v1/query", "/prometheus/api/v1/labels"].map((path) => ({
      method: "GET",
      path,
    }));
    for (const { method, path } of [...handlers.filter(({ handler }) => handler.scope), ...raw]) {
      for (const authorization of [
        "",
        "Bearer 1:wrong",
        `Bearer 2:${TEST_KEY}`,
        `Bearer 1:${sender}`,
      ]) {
        const status = await statusOf(product.webUrl + path, method, { authorization });
        expect(status, `${method} ${path} with "${authorization}"`).toBe(401);
      }
    }
  });

  test("the ingest port takes only a key that may write, as Basic or Bearer", async () => {
    for (const authorization of ["", "Bearer 1:wrong", `Bearer 1:${reader}`]) {
      expect(await statusOf(product.writeUrl, "POST", { authorization })).toBe(401);
    }
    const admin = product.authorization;
    for (const authorization of [`Bearer 1:${sender}`, `Basic ${btoa(`1:${sender}`)}`]) {
      product.authorization = authorization;
      expect((await product.write({ series: requestCounter("jobs_total") })).ok).toBe(true);
    }
    product.authorization = admin;
  });

  test("a sign-in link works once, and its cookie only from our own pages", async () => {
    const body = JSON.stringify({ token: product.signInUrl.split("token=")[1] });
    const redeem = () => fetch(`${product.webUrl}/api/session`, { method: "POST", body });
    const setCookie = (await redeem()).headers.get("set-cookie")!;
    expect(setCookie).toContain("HttpOnly");
    expect((await redeem()).status).toBe(401);

    const cookie = setCookie.split(";")[0];
    const run = `${product.webUrl}/aggregations/recommendations/run`;
    expect(await statusOf(run, "POST", { cookie, origin: product.webUrl })).toBe(200);
    expect(await statusOf(run, "POST", { cookie, origin: "http://127.0.0.1:1" })).toBe(403);
    expect(await statusOf(run, "POST", { cookie, "sec-fetch-site": "same-site" })).toBe(403);

    await statusOf(`${product.webUrl}/api/session`, "DELETE", { cookie });
    expect(await statusOf(run, "POST", { cookie })).toBe(401);
  });
});

test("the OpenAPI document has every route with its scope, and the schemas that validate", async () => {
  const served = (await listHandlers())
    .filter(({ path }) => path !== "/api/unknown")
    .map(
      ({ method, path, handler }) =>
        `${method} ${path.replace(/\[(\w+)\]/g, "{$1}")} ${handler.scope}`,
    );
  expect(OPERATIONS.map(({ route, scope }) => `${route} ${scope}`).sort()).toEqual(served.sort());

  const upload = {
    "application/json": { schema: { items: { $ref: "#/components/schemas/Rule" } } },
  };
  expect(await product.call("/api/openapi.json")).toMatchObject({
    paths: { "/aggregations/rules": { post: { requestBody: { content: upload } } } },
    components: { schemas: { Rule: { required: ["metric"], additionalProperties: false } } },
  });
});

test("an unknown route is a page to a browser, and a line of text to anyone else", async () => {
  for (const method of ["GET", "POST", "DELETE"]) {
    const response = await product.request("/aggregations/policies/1", { method });
    expect([response.status, await response.text()]).toEqual([
      404,
      expect.stringMatching(/^there is no such route/),
    ]);
  }
  const page = await product.request("/nowhere", { headers: { accept: "text/html,*/*" } });
  expect([page.status, await page.text()]).toEqual([404, expect.stringContaining("no such page")]);
});

describe("rules", () => {
  const currentEtag = async (query = "") =>
    (await product.request(`/aggregations/rules${query}`)).headers.get("etag")!;

  test("of 20 writers with one ETag, exactly one wins", async () => {
    await product.setRules([RULE]);
    const headers = { "if-match": await currentEtag() };
    const responses = await Promise.all(
      Array.from({ length: 20 }, (_, writer) =>
        product.request("/aggregations/rules", {
          json: [{ ...RULE, metric: `m${writer}` }],
          headers,
        }),
      ),
    );
    expect(responses.map(({ status }) => status).sort()).toEqual([200, ...Array(19).fill(412)]);
    const winner = responses.findIndex(({ ok }) => ok);
    expect(await product.call("/aggregations/rules")).toEqual([{ ...RULE, metric: `m${winner}` }]);
    expect(await currentEtag()).toBe(responses[winner].headers.get("etag"));
  });

  test("an upload in UTF-16 with a comment is echoed as it was spelled", async () => {
    const body = Buffer.from(`\ufeff// ours\r\n[${JSON.stringify(RULE)},]\r\n`, "utf16le");
    await product.call("//aggregations/rules", {
      method: "POST",
      body,
      headers: { "if-match": "*" },
    });
    expect(await (await product.request("/aggregations/rules")).text()).toBe(
      JSON.stringify([RULE]),
    );
  });

  test("a bad upload names the rule and the field, and stores nothing", async () => {
    const etag = await currentEtag();
    const json = [RULE, { metric: "up", drop: true, drop_label: [] }];
    const problem = 'rule 2 ("up"): unknown field "drop_label"; did you mean "drop_labels"?';
    const response = await product.request("/aggregations/rules", {
      json,
      headers: { "if-match": etag },
    });
    expect([response.status, await response.text()]).toEqual([400, `${problem}\n`]);
    expect(await (await product.request("/aggregations/check-rules", { json })).json()).toEqual([
      problem,
    ]);
    expect(await product.call("/aggregations/check-rules", { json: [RULE] })).toEqual([]);
    expect(await currentEtag()).toBe(etag);
  });

  test("one rule is created, changed and deleted in a segment, which leaves the default set alone", async () => {
    const defaultEtag = await currentEtag();
    const json = { name: "shop", selector: '{team="shop"}' };
    const { id } = await product.call<{ id: string }>("/aggregations/rules/segments", { json });
    const rule = { ...RULE, metric: "job:requests:rate5m" };
    const path = `/aggregations/rule/${encodeURIComponent(rule.metric)}?segment=${id}`;
    const write = async (method: string, content?: object) => {
      const headers = { "if-match": await currentEtag(`?segment=${id}`) };
      return (await product.request(path, { method, json: content, headers })).status;
    };
    const removeSegment = () =>
      product.request(`/aggregations/rules/segments?segment=${id}`, { method: "DELETE" });

    expect([
      await write("PUT", rule),
      await write("POST", rule),
      await write("POST", rule),
    ]).toEqual([404, 200, 409]);
    expect(await write("PUT", { ...rule, ingest: true })).toBe(200);
    expect(await product.call(path)).toEqual({ ...rule, ingest: true });
    expect(await product.call("/aggregations/segmented_rules")).toMatchObject([
      { segment: { id, ...json }, rules: [rule] },
      { segment: { name: "default" }, rules: [RULE], etag: defaultEtag },
    ]);
    expect((await removeSegment()).status).toBe(409);
    expect(await write("DELETE")).toBe(200);
    expect((await removeSegment()).status).toBe(200);
  });

  test.each(["id", "name"])(
    "a segment to delete may be named by its %s in the body",
    async (field) => {
      const path = "/aggregations/rules/segments";
      const json = { name: "gone", selector: '{team="gone"}' };
      const segment = await product.call<Record<string, string>>(path, { json });
      await product.call(path, { method: "DELETE", json: { [field]: segment[field] } });
      expect(await product.call(path)).toEqual([]);
    },
  );
});

test("imported usage shapes the recommendations, which follow a rule write at once", async () => {
  await product.setRules([]);
  await product.write({ series: requestCounter("orders_total") });
  const panels = [
    { title: "Orders", targets: [{ expr: "sum by (code) (rate(orders_total[5m]))" }] },
  ];
  expect(await product.call("/api/usage/import?name=shop", { json: { panels } })).toEqual({
    queries: 1,
    unparsed: [],
  });
  await product.call("/aggregations/recommendations/run", { method: "POST" });

  const verbose = (action: string) =>
    product.call(`/aggregations/recommendations?verbose=true&action=${action}`);
  const orders = {
    metric: "orders_total",
    drop_labels: ["pod"],
    usages_in_dashboards: 1,
    recommended_series_count: 3,
  };
  expect(await verbose("add")).toContainEqual(expect.objectContaining(orders));

  const plain = await product.request("/aggregations/recommendations");
  const headers = { "if-match": plain.headers.get("rules-version")! };
  await product.call("/aggregations/rules", { json: await plain.json(), headers });
  expect(await verbose("add")).toEqual([]);
  expect(await verbose("keep")).toContainEqual(expect.objectContaining(orders));
});

test("every read answers as the OpenAPI document says", async () => {
  const panels = [{ title: "Typo", targets: [{ expr: "sum(orders_total" }] }];
  await product.call("/api/usage/import?name=typo", { json: { panels } });
  const json = { ...RULE, metric: "tried_total" };
  await product.call("/api/trials", { json });
  const { result } = await product.call<{ result: { id: string } }>("/recommendations/exemptions", {
    json: { metric: "up" },
  });

  for (const { route, answer } of OPERATIONS) {
    if (!route.startsWith("GET ") || typeof answer !== "object") continue;
    const path = route
      .replace("GET ", "")
      .replace("{metric}", json.metric)
      .replace("exemptions/{id}", `exemptions/${result.id}`)
      .replace("pipeline/versions/{version}", "pipeline/versions/0")
      .replace(/\{\w+\}/, "1");
    const metric = path.includes("trials") ? json.metric : "orders_total";
    const query = path.startsWith("/api/logs")
      ? ""
      : `?check=true&verbose=true&label=pod&metric=${metric}`;
    const content = await product.call(path + query);
    // Parsing leaves out any field that the schema does not know.
    expect(content, route).toEqual(answer.parse(content));
  }
});

test("a query that does not parse is at risk from a rule on a metric that it names", async () => {
  const atRisk = [{ metric: "orders_total", segmentId: "default" }];
  expect(await product.call("/api/usage/unparsed?check=true")).toMatchObject({
    queries: [{ atRisk }],
  });
  await product.setRules([]);
  expect(await product.call("/api/usage/unparsed?check=true")).toMatchObject({
    queries: [{ atRisk: [] }],
  });
});
