import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { GUESSES_PER_MINUTE } from "@/lib/auth/guess-throttle";
import type { ListedKey } from "@/lib/auth/key";
import type { ChangeDetail, ChangeEntry } from "@/lib/changes/change";
import { dumpDatabase } from "@/lib/db/testing/postgresql";
import { HttpClient } from "@/lib/http-client/http-client";
import { servedName, writeCertificate } from "@/lib/network/testing/certificate";
import { encodeWrite, WRITE_HEADERS } from "@/lib/remote-write/write-request";
import { launch, startProduct, TEST_KEY, type TestProduct } from "@/lib/testing/product";
import { requestCounter } from "@/lib/testing/sample-series";

const SEGMENTS = "/aggregations/rules/segments";
const EXEMPTIONS = "/v1/recommendations/exemptions";
const CONFIG = "/aggregations/recommendations/config";
const drop = (metric: string) => ({ metric, drop: true });

let product: TestProduct;
beforeAll(async () => {
  product = await startProduct();
  for (const name of ["shop", "bank"]) {
    await product.call(SEGMENTS, { json: { name, selector: `{team="${name}"}` } });
  }
});
afterAll(() => product.stop());

async function readDatabase() {
  const url = product.options.settings?.databaseUrl;
  if (url) return dumpDatabase(url);
  return ["metricfold.db", "metricfold.db-wal"]
    .map((file) => readFileSync(join(product.dataFolder, file), "latin1"))
    .join("");
}

async function statusAs(
  key: string,
  method: string,
  path: string,
  json?: unknown,
): Promise<number> {
  const headers = { authorization: `Bearer 1:${key}`, "if-match": "*" };
  const response = await product.request(path, { method, json, headers });
  await response.arrayBuffer();
  return response.status;
}

async function writeAs(key: string): Promise<number> {
  const response = await fetch(product.writeUrl, {
    method: "POST",
    headers: { ...WRITE_HEADERS, authorization: `Bearer 1:${key}` },
    body: new Uint8Array(encodeWrite({ series: requestCounter("jobs_total") })),
  });
  await response.arrayBuffer();
  return response.status;
}

describe("keys", () => {
  test.each([
    ["Admin", [200, 200, 204, 200]],
    ["Editor", [200, 200, 204, 401]],
    ["Viewer", [200, 401, 401, 401]],
    ["MetricsPublisher", [401, 200, 204, 401]],
    ["Sender", [401, 401, 204, 401]],
  ] as const)("%s reads, writes, sends and manages keys with %j", async (role, statuses) => {
    const key = await product.createKey({ name: role, role });
    expect([
      await statusAs(key, "GET", "/aggregations/rules"),
      await statusAs(key, "POST", "/aggregations/rules", []),
      await writeAs(key),
      await statusAs(key, "GET", "/api/keys"),
    ]).toEqual(statuses);
  });

  test("a secret is in no listing and not on the disk, and revoking it shuts both ports and its session at once", async () => {
    const key = await product.createKey({ name: "brief", role: "Editor", expires_in: "1h" });
    const listed = await product.call<ListedKey[]>("/api/keys");
    expect(listed.at(-1)).toMatchObject({
      name: "brief",
      role: "Editor",
      expires_at: expect.any(String),
    });
    const stored = await readDatabase();
    expect(stored.includes("brief")).toBe(true);
    expect([JSON.stringify(listed), stored].some((text) => text.includes(key))).toBe(false);

    const signIn = await product.request("/api/session", { json: { key } });
    const headers = { authorization: "", cookie: signIn.headers.get("set-cookie")!.split(";")[0] };
    const statuses = async () => [
      await writeAs(key),
      await statusAs(key, "GET", SEGMENTS),
      (await product.request(SEGMENTS, { headers })).status,
    ];
    expect(await statuses()).toEqual([204, 200, 200]);
    await product.call(`/api/keys/${listed.at(-1)!.id}`, { method: "DELETE" });
    expect(await statuses()).toEqual([401, 401, 401]);
  });

  test.each([
    [{ name: "Viewer", role: "Viewer" }, 'the name "Viewer" is taken'],
    [{ name: "a" }, "give a role, scopes or both"],
    [{ name: "a", scopes: ["rules:read"] }, 'scopes[0] is "rules:read"; use one of admin'],
    [{ name: "a", role: "Admin", segments: ["shop"] }, "admin bears on every segment"],
    [{ name: "a", role: "Editor", segments: ["shoe"] }, 'there is no segment "shoe"'],
    [{ name: "a", role: "Editor", expires_at: "2001-01-01T00:00:00Z" }, "use a time to come"],
  ])("%j is refused", async (json, problem) => {
    await expect(product.call("/api/keys", { json })).rejects.toThrow(problem);
  });

  test("a confined key changes its own segment, and nothing else", async () => {
    const key = await product.createKey({ name: "shop team", role: "Editor", segments: ["shop"] });
    const shop = { name: "shop", selector: '{team="shop"}' };
    const swap = (segmentId: string) => ({ segmentId, metric: "b", to: drop("b") });
    const cases: Array<[number, string, string, unknown?]> = [
      [200, "GET", "/aggregations/segmented_rules"],
      [200, "POST", "/aggregations/rules?segment=shop", [drop("a")]],
      [200, "POST", `${EXEMPTIONS}?segment=shop`, { metric: "a" }],
      [200, "PUT", `${SEGMENTS}?segment=shop`, { ...shop, fallback_to_default: true }],
      [403, "POST", "/aggregations/rules", []],
      [403, "POST", "/aggregations/rule/a?segment=bank", drop("a")],
      [403, "POST", "/api/rules/swaps", { swaps: [swap("shop"), swap("bank")] }],
      [403, "POST", "/api/rules/versions/0/restore?segment=bank"],
      [403, "POST", "/api/layout", { ruleSets: [{ segment: "bank", rules: [drop("a")] }] }],
      [403, "POST", `${EXEMPTIONS}?segment=bank`, { metric: "a" }],
      [403, "PUT", `${SEGMENTS}?segment=shop`, { ...shop, selector: '{team=~"shop|web"}' }],
      [403, "POST", SEGMENTS, { name: "web", selector: '{team="web"}' }],
      [403, "DELETE", `${SEGMENTS}?segment=bank`],
      [403, "POST", CONFIG, {}],
      [403, "DELETE", "/api/usage/import?name=a"],
    ];
    for (const [status, method, path, json] of cases) {
      expect(await statusAs(key, method, path, json), `${method} ${path}`).toBe(status);
    }
    expect(await writeAs(key)).toBe(403);
    expect(await product.call("/aggregations/rules?segment=shop")).toEqual([drop("a")]);
  });
});

describe("the history", () => {
  const list = async (query = "") =>
    (await product.call<{ changes: ChangeEntry[] }>(`/api/changes${query}`)).changes;
  const latest = async () => product.call<ChangeDetail>(`/api/changes/${(await list())[0].id}`);

  test("has who changed rules, exemptions and segments, by segment and page", async () => {
    const changes = await list("?segment=shop");
    expect(changes.map(({ author, subject, summary }) => [author, subject, summary])).toEqual([
      ["shop team", "segments", "Changed the segment shop"],
      ["shop team", "exemptions", "Added the exemption for a"],
      ["shop team", "rules", "Added the rule for a"],
      ["admin", "segments", "Added the segment shop"],
    ]);
    expect(await list(`?segment=shop&before=${changes[0].id}&limit=2`)).toEqual(
      changes.slice(1, 3),
    );
  });

  test("has the difference of a config, which a key for rules alone does not see", async () => {
    await product.call(CONFIG, { json: { keep_labels: ["zone"] } });
    const change = await latest();
    expect(change.differences).toEqual([
      { name: "config", before: { keep_labels: [] }, after: { keep_labels: ["zone"] } },
    ]);
    const key = await product.createKey({ name: "rules", scopes: ["adaptive-metrics-rules:read"] });
    expect(await statusAs(key, "GET", `/api/changes/${change.id}`)).toBe(401);
    expect(
      await product.call("/api/changes?subject=config", {
        headers: { authorization: `Bearer 1:${key}` },
      }),
    ).toEqual({ changes: [] });
  });

  test("restores any version of a rule set, as a change of its own", async () => {
    const [old, current] = [
      [drop("a"), drop("b")],
      [{ ...drop("b"), managed_by: "me" }, drop("c")],
    ];
    await product.setRules(old);
    const { version } = await latest();
    await product.setRules(current);

    const restore = (etag: string) =>
      product.request(`/api/rules/versions/${version}/restore`, {
        method: "POST",
        headers: { "if-match": etag },
      });
    expect([(await restore(`"${version}"`)).status, (await restore("*")).status]).toEqual([
      412, 200,
    ]);
    expect(await product.call("/aggregations/rules")).toEqual(old);
    expect(await latest()).toMatchObject({
      summary: `Restored version ${version}`,
      added: 1,
      changed: 1,
      removed: 1,
      rules: { before: current, after: old },
    });
    expect((await product.request("/api/rules/versions/999")).status).toBe(404);
  });
});

test("a lost admin key is replaced from the shell while the product runs", async () => {
  const { closed, output } = launch(["reset-admin-key", "--data-dir", product.dataFolder], {
    DATABASE_URL: product.options.settings.databaseUrl,
  });
  expect(await closed).toBe(0);
  const key = output.stdout.trim();
  await expect.poll(() => writeAs(key), { timeout: 30_000 }).toBe(204);
  expect([
    await statusAs(key, "GET", "/api/keys"),
    await statusAs(TEST_KEY, "GET", "/api/keys"),
  ]).toEqual([200, 401]);
  product.authorization = `Bearer 1:${key}`;
});

test("the ingest port tells an address that guesses to retry, and goes on taking a known sender", async () => {
  const key = await product.createKey({ name: "known", role: "Sender" });
  await writeAs(key);
  // Twice the limit, as a minute may end in between.
  const statuses = [];
  for (let guess = 0; guess < 2 * GUESSES_PER_MINUTE + 1; guess++) {
    statuses.push(await writeAs(`wrong-${guess}`));
  }
  expect(new Set(statuses)).toEqual(new Set([401, 503]));
  expect(await writeAs(key)).toBe(204);
});

test("both ports serve TLS and take a renewal, and the CLI trusts a named authority", async () => {
  const [tlsCertFile, tlsKeyFile] = ["cert.pem", "key.pem"].map((name) =>
    join(product.dataFolder, name),
  );
  const files = { certFile: tlsCertFile, keyFile: tlsKeyFile };
  writeCertificate("first", files);
  await expect(
    startProduct({ settings: { tlsCertFile, tlsKeyFile: tlsCertFile } }),
  ).rejects.toThrow("cannot serve TLS");

  const secure = await startProduct({ settings: { tlsCertFile, tlsKeyFile } });
  const client = new HttpClient({ bearerToken: `1:${TEST_KEY}`, tls: { caFile: tlsCertFile } });
  onTestFinished(() => client.close().then(() => secure.stop()));
  expect([secure.webUrl, secure.ingestUrl]).toEqual(
    Array(2).fill(expect.stringMatching(/^https:/)),
  );
  const body = encodeWrite({ series: requestCounter("jobs_total") });
  expect(
    (await client.request(secure.writeUrl, { method: "POST", headers: WRITE_HEADERS, body }))
      .statusCode,
  ).toBe(204);
  expect(await secure.cli(["show", "segments", "--ca-file", tlsCertFile])).toMatchObject({
    status: 0,
    stdout: "[]\n",
  });
  expect(await secure.cli(["show", "segments"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--ca-file"),
  });

  writeCertificate("renewed", files);
  for (const url of [secure.webUrl, secure.ingestUrl]) {
    const port = Number(new URL(url).port);
    await expect.poll(() => servedName(port), { timeout: 20_000 }).toBe("renewed");
  }
});
