import { once } from "node:events";
import { request } from "node:http";
import { Readable } from "node:stream";
import { json } from "node:stream/consumers";
import fc from "fast-check";
import { afterEach, describe, expect, it } from "vitest";
import { findFreePort } from "@/lib/network/free-port";
import { EMPTY_PLAN } from "@/lib/rules/plan";
import { Annotator } from "./annotate";
import { ask, listen, startQueryServer } from "./testing/query-server";

const running = [];
afterEach(() => Promise.all(running.splice(0).map((server) => server.stop())));

/** The query API in front of a store that misbehaves in a way that a real one will not on demand. */
async function inFrontOf(store, options = {}) {
  const backend = await listen(store);
  const server = await startQueryServer({ queryUrl: `${backend.url}/base/`, ...options });
  running.push(backend, server);
  return server;
}

const JSON_TYPE = { "content-type": "application/json" };
const succeed = (response, data = []) =>
  response.writeHead(200, JSON_TYPE).end(JSON.stringify({ status: "success", data }));

describe("routes", () => {
  it("passes a query on as it was written, under each prefix, and records it", async () => {
    const seen = [];
    const server = await inFrontOf((incoming, response) => {
      seen.push([incoming.url, incoming.headers.authorization]);
      succeed(response);
    });
    const search = new URLSearchParams({ query: "SUM( up ) # all", limit: "5" });
    for (const prefix of ["", "/api/prom", "/prometheus"]) {
      const headers = { authorization: "Bearer 1:ours" };
      await (await fetch(`${server.url}${prefix}/api/v1/query?${search}`, { headers })).text();
    }
    expect(seen).toEqual(Array(3).fill([`/base/api/v1/query?${search}`, undefined]));
    expect(server.recorded).toEqual(Array(3).fill("SUM( up ) # all"));
  });

  it.each([
    "admin/tsdb/delete_series",
    "write",
    "status/config",
    "query/../admin/tsdb/snapshot",
    "label/../values",
    "label/..%2Fadmin%2Ftsdb/values",
    "label/%ZZ/values",
  ])("keeps %s from the store", async (path) => {
    let calls = 0;
    const server = await inFrontOf((_, response) => succeed(response, [calls++]));
    const sent = request(server.url, { method: "POST", path: `/api/v1/${path}` }).end();
    const [response] = await once(sent, "response");
    expect([response.statusCode, calls]).toEqual([404, 0]);
    expect(await json(response)).toMatchObject({ status: "error", errorType: "not_found" });
  });

  it("does not record a health check, an exemplar probe, an ignored query or a trial", async () => {
    const server = await inFrontOf((_, response) => succeed(response));
    await ask(server.url, "query", { query: "1+1" });
    await ask(server.url, "query_exemplars", { query: "test" });
    await ask(server.url, "query", { query: 'up{__ignore_usage__=""}' });
    await ask(server.url, "query", { query: "up" }, { "x-metricfold-form": "aggregated" });
    await ask(server.url, "label/pod/values", { "match[]": 'up{job="a"}' });
    expect(server.recorded).toEqual(['group by (pod) (up{job="a"})']);
  });

  it("takes the marker labels off the series of exemplars", async () => {
    const series = {
      seriesLabels: { a: "b", __aggregation__: "sum:counter" },
      exemplars: [{ value: "1" }],
    };
    const plan = { ...EMPTY_PLAN, defaultRules: [{ metric: "up", drop_labels: ["pod"] }] };
    const server = await inFrontOf((_, response) => succeed(response, [series]), {
      history: () => [{ plan, effectiveAtMs: 0 }],
    });
    const { data } = await ask(server.url, "query_exemplars", { query: "sum(rate(up[5m]))" });
    expect(data).toEqual([{ ...series, seriesLabels: { a: "b" } }]);
  });

  it("merges what senders said about their metrics with the store's metadata", async () => {
    const entry = { type: "gauge", help: "", unit: "" };
    const server = await inFrontOf((_, response) => succeed(response, { a: [entry] }), {
      metadata: async () => ["a", "b"].map((family) => ({ family, ...entry })),
    });
    expect((await ask(server.url, "metadata")).data).toEqual({ a: [entry], b: [entry] });
    expect((await ask(server.url, "metadata", { limit: 1 })).data).toEqual({ a: [entry] });
  });

  it.each([
    [{ start: "x", end: 2, step: 1 }, 400, 'invalid parameter "start"'],
    [{ start: 3, end: 2, step: 1 }, 400, 'invalid parameter "end"'],
    [{ start: 1, end: 2, step: 0 }, 400, 'invalid parameter "step"'],
  ])("refuses %j", async (parameters, code, message) => {
    const server = await inFrontOf((_, response) => succeed(response));
    const answer = await ask(server.url, "query_range", { query: "up", ...parameters });
    expect(answer).toMatchObject({ code, error: expect.stringContaining(message) });
  });
});

describe("a store in trouble", () => {
  it("is unavailable when it is down, and the query still counts as usage", async () => {
    const server = await startQueryServer({ queryUrl: `http://127.0.0.1:${await findFreePort()}` });
    running.push(server);
    const answer = await ask(server.url, "query", { query: "up" });
    expect(answer).toMatchObject({ code: 503, status: "error", errorType: "unavailable" });
    expect(server.recorded).toEqual(["up"]);
  });

  it("times out when it is slow", async () => {
    const server = await inFrontOf(() => {}, { timeoutMs: 20 });
    const answer = await ask(server.url, "query", { query: "up" });
    expect(answer).toMatchObject({ code: 503, errorType: "timeout" });
  });

  it.each([
    [502, 502, "Bad Gateway"],
    [401, 502, "credentials"],
    [200, 502, "METRICFOLD_STORE_QUERY_URL"],
  ])("has a %i that is not JSON reshaped", async (status, code, message) => {
    const server = await inFrontOf((_, response) => response.writeHead(status).end("Bad Gateway"));
    const answer = await ask(server.url, "query", { query: "up" });
    expect(answer).toMatchObject({
      code,
      status: "error",
      error: expect.stringContaining(message),
    });
  });
});

describe("streaming", () => {
  it("sends the start of an answer before the store has ended it, and cancels on a hang-up", async () => {
    let storeClosed;
    const server = await inFrontOf((_, response) => {
      storeClosed = once(response, "close");
      response.writeHead(200, JSON_TYPE).write('{"status":');
    });
    const sent = request(`${server.url}/api/v1/query?query=up`).end();
    const [response] = await once(sent, "response");
    expect(String(await once(response, "data"))).toBe('{"status":');
    sent.destroy();
    await storeClosed;
  });

  it("adds warnings to any answer, however it is cut into chunks", async () => {
    const texts = fc.array(fc.oneof(fc.string(), fc.constantFrom('"warnings":[', "\\", "]}")));
    const answers = fc.record(
      {
        status: fc.constant("warnings"),
        data: fc.record({ warnings: texts }),
        warnings: texts,
        infos: texts,
      },
      { requiredKeys: ["status"] },
    );
    const property = fc.asyncProperty(
      answers,
      fc.integer({ min: 1, max: 9 }),
      async (answer, size) => {
        const text = JSON.stringify(answer, null, size % 2);
        const chunks = text
          .match(new RegExp(`[^]{1,${size}}`, "g"))
          .map((piece) => Buffer.from(piece));
        const annotator = new Annotator({ warnings: ["w"], infos: ["i", "j"] });
        expect(await json(Readable.from(chunks).pipe(annotator))).toEqual({
          ...answer,
          warnings: [...(answer.warnings ?? []), "w"],
          infos: [...(answer.infos ?? []), "i", "j"],
        });
      },
    );
    await fc.assert(property, { seed: 4 });
  });
});
