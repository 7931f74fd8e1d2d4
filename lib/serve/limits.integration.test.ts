import { once } from "node:events";
import { request } from "node:http";
import { connect } from "node:net";
import { gzipSync } from "node:zlib";
import { compressSync } from "snappy";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findFreePort } from "@/lib/network/free-port";
import { startProduct, type TestProduct } from "@/lib/testing/product";

const MIB = 1024 * 1024;
const PROTOBUF = "application/x-protobuf";
const PATIENCE = { timeout: 30_000 };

let product: TestProduct;
let syslogPort: number;
let pids: Record<string, number>;

beforeAll(async () => {
  syslogPort = await findFreePort();
  product = await startProduct({
    settings: { syslogAddr: `127.0.0.1:${syslogPort}` },
    // A process that took in what it should refuse would die of this, and get a new pid.
    environment: { NODE_OPTIONS: "--max-old-space-size=400" },
  });
  pids = await product.pids();
});
afterAll(() => product?.stop());

async function expectOtherTraffic() {
  const samples = [{ timestampMs: Date.now(), value: 1 }];
  const write = await product.write({ series: [{ labels: { __name__: "up" }, samples }] });
  expect(write.status).toBe(204);
  await product.call("/api/v1/query?query=up");
  expect(await product.pids()).toEqual(pids);
}

async function expectRefusal(url, body, headers, status, words) {
  const [response] = await Promise.all([
    fetch(url, {
      method: "POST",
      body,
      headers: { authorization: product.authorization, ...headers },
    }),
    expectOtherTraffic(),
  ]);
  expect(await response.text()).toMatch(words);
  expect(response.status).toBe(status);
  await expectOtherTraffic();
}

async function open(port) {
  const socket = connect(Number(port), "127.0.0.1").on("error", () => {});
  await once(socket, "connect");
  return socket.resume();
}

async function expectLogged(text) {
  await expect
    .poll(async () => (await product.request("/api/logs")).text(), PATIENCE)
    .toContain(text);
}

describe("the ingest port refuses", () => {
  const snappy = compressSync(Buffer.alloc(65 * MIB));
  const gzip = Buffer.concat(Array(1000).fill(gzipSync(Buffer.alloc(MIB))));

  test.each([
    ["/api/v1/write", PROTOBUF, "snappy"],
    ["/api/v1/write", `${PROTOBUF};proto=io.prometheus.write.v2.Request`, "snappy"],
    ["/v1/metrics", PROTOBUF, "gzip"],
    ["/v1/metrics", "application/json", "gzip"],
    ["/write", "text/plain", "gzip"],
  ])("a compression bomb at %s as %s", async (path, type, encoding) => {
    const headers = { "content-type": type, "content-encoding": encoding };
    const body = encoding === "gzip" ? gzip : snappy;
    await expectRefusal(product.ingestUrl + path, body, headers, 413, /once decompressed/);
  });

  test("deep JSON", async () => {
    const headers = { "content-type": "application/json" };
    await expectRefusal(`${product.ingestUrl}/v1/metrics`, "[".repeat(3e6), headers, 413, /arrays/);
  });
});

test("a body that is all line ends takes little memory", async () => {
  const response = await fetch(`${product.ingestUrl}/write`, {
    method: "POST",
    body: gzipSync(Buffer.alloc(30 * MIB, "\r")),
    headers: { authorization: product.authorization, "content-encoding": "gzip" },
  });
  expect(response.status).toBe(204);
  await expectOtherTraffic();
});

test("other writes go on while a large one is translated, and its answer is whole", async () => {
  const point = (index) => ({
    timeUnixNano: index === 0 ? "0" : `${Date.now()}000000`,
    asInt: index,
    attributes: [{ key: "pod", value: { stringValue: `${"p".repeat(100)}${index}` } }],
  });
  const gauge = { dataPoints: Array.from({ length: 20_000 }, (_, index) => point(index)) };
  const body = { resourceMetrics: [{ scopeMetrics: [{ metrics: [{ name: "large", gauge }] }] }] };
  let isAnswered = false;
  const answer = fetch(`${product.ingestUrl}/v1/metrics`, {
    method: "POST",
    body: gzipSync(JSON.stringify(body)),
    headers: {
      authorization: product.authorization,
      "content-type": "application/json",
      "content-encoding": "gzip",
    },
  }).finally(() => (isAnswered = true));
  let writes = 0;
  for (; !isAnswered; writes++) await product.write({ series: [] });

  expect(await (await answer).json()).toMatchObject({ partialSuccess: { rejectedDataPoints: 1 } });
  expect(writes).toBeGreaterThan(10);
  await expect
    .poll(() => product.call("/api/v1/query?query=count(large)"), PATIENCE)
    .toMatchObject({ data: { result: [{ value: [expect.anything(), "19999"] }] } });
});

test("uploads that fill their allowance keep out neither small requests nor queries", async () => {
  const headers = { authorization: product.authorization, "content-length": 64 * MIB };
  const stalled = [];
  const check = async (padding) => {
    const body = `[] // ${"x".repeat(padding)}`;
    return (await product.request("/aggregations/check-rules", { method: "POST", body })).status;
  };

  // One that arrives beside a check can be refused, so four may not be enough.
  const stallOneMore = () => {
    const upload = request(`${product.webUrl}/aggregations/rules`, { method: "POST", headers });
    upload.on("error", () => {}).write("[");
    stalled.push(upload);
    return check(100_000);
  };

  await expect.poll(stallOneMore, PATIENCE).toBe(503);
  expect(stalled.length).toBeGreaterThanOrEqual(4);
  expect(await check(10)).toBe(200);
  await expectOtherTraffic();
  for (const upload of stalled) upload.destroy();
  await expect.poll(() => check(100_000), PATIENCE).toBe(200);
});

describe("the web port refuses", () => {
  const query = (text) => new URLSearchParams({ query: text });
  const aliases = [..."bcdefghij"].map((name, at) => {
    return `${name}: &${name} [${Array(9).fill(`*${"abcdefghi"[at]}`)}]`;
  });
  const labels = Array.from({ length: 1e5 }, (_, index) => `l${index}`);
  const wideRule = JSON.stringify([{ metric: "m", drop_labels: labels }]);
  const IMPORT = "/api/usage/import?name=a";

  test.each([
    [
      "deep PromQL",
      "/api/v1/query",
      query(`${"(".repeat(1e4)}up${")".repeat(1e4)}`),
      400,
      /levels deep/,
    ],
    ["a long chain", "/api/v1/query", query(`up${"+up".repeat(1e4)}`), 400, /levels deep/],
    ["long PromQL", "/api/v1/query", query(`up${"+up".repeat(1e5)}`), 400, /limit/],
    ["an alias bomb", IMPORT, ["a: &a [x]", ...aliases].join("\n"), 400, /alias/],
    ["deep YAML", IMPORT, `a: ${"[".repeat(2e4)}`, 400, /line 1/],
    ["deep JSON in a file", IMPORT, "[".repeat(MIB), 400, /nested more than/],
    ["deep JSON", "/aggregations/rules", "[".repeat(MIB), 400, /nested more than/],
    ["a long list", "/aggregations/rules", `[${"{},".repeat(2e5)}]`, 400, /entries in one list/],
    [
      "many values",
      "/aggregations/rules",
      `[${`[${"0,".repeat(1e3)}],`.repeat(3e3)}]`,
      400,
      /values/,
    ],
    ["a rule with a list as long as can be", "/aggregations/rules", wideRule, 400, /256 labels/],
  ])("%s", (_name, path, body, status, words) =>
    expectRefusal(product.webUrl + path, body, {}, status, words),
  );
});

test("the web port answers while a large upload is read", async () => {
  const rules = "    - { record: a, expr: up }\n".repeat(1500);
  const body = `groups:\n  - name: a\n    rules:\n${rules}`;
  let isRead = false;
  const upload = product
    .call("/api/usage/import?name=large", { method: "POST", body })
    .finally(() => (isRead = true));
  let answers = 0;
  for (; !isRead; answers++) await (await product.request("/-/healthy")).text();

  expect(await upload).toEqual({ queries: 1500, unparsed: [] });
  expect(answers).toBeGreaterThan(20);
});

test("an endless syslog line is cut, and the next one arrives", async () => {
  const socket = await open(syslogPort);
  socket.write("<13>1 - host app - - - ");
  const chunk = Buffer.alloc(MIB, "x");
  for (let sent = 0; sent < 200; sent++) if (!socket.write(chunk)) await once(socket, "drain");
  socket.end("\n<13>1 - host app - - - after the flood\n");

  await expectLogged("after the flood");
  await expectOtherTraffic();
});

test.each(["web", "ingest", "syslog"])("idle connections leave the %s port open", async (name) => {
  const url = { web: product.webUrl, ingest: product.ingestUrl }[name];
  const sockets = [];
  try {
    while (sockets.length < 2200) {
      const port = url ? new URL(url).port : syslogPort;
      sockets.push(...(await Promise.all(Array.from({ length: 100 }, () => open(port)))));
    }
    if (name === "web") {
      const countOpen = () => sockets.filter((socket) => !socket.destroyed).length;
      await expect.poll(countOpen, { timeout: 10_000 }).toBeLessThanOrEqual(2000);
    }
    (await open(syslogPort)).end(`<13>1 - host app - - - beside ${name}\n`);
    await expectLogged(`beside ${name}`);
    await expectOtherTraffic();
  } finally {
    for (const socket of sockets) socket.destroy();
  }
});
