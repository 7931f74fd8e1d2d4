import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { scratchFolder } from "@/lib/journal/testing/scratch-folder";
import type { LogRate, TailPage } from "@/lib/logs/entry";
import { findFreePort } from "@/lib/network/free-port";
import type { PipelineSource } from "@/lib/serve/log-pipeline";
import { launch, startProduct, TEST_KEY, type TestProduct } from "@/lib/testing/product";
import type { PipelineStatus } from "./status";
import { eventually, listen, sendTcp, sendUdp, startCollector, startHttp } from "./testing/harness";
import {
  line,
  numberedLines,
  numbersIn,
  PLAIN,
  QUICK_RETRIES,
  range,
  relay,
} from "./testing/relay";

const statusOf = (product: TestProduct) => product.call<PipelineStatus>("/api/pipeline/status");

describe("the stored pipeline", () => {
  let product: TestProduct;
  beforeAll(async () => void (product = await startProduct()));
  afterAll(() => product.stop());

  const put = (body: string, headers = {}) =>
    product.request("/api/pipeline", { method: "PUT", body, headers });
  const save = (body: string) =>
    product.call<PipelineSource>("/api/pipeline", { method: "PUT", body });
  async function port(index = 0) {
    const listeners = (await statusOf(product)).components.flatMap((each) => each.listeners ?? []);
    return Number(listeners[index].address.split(":")[1]);
  }

  /** Reads events until one matches, and then hangs up. */
  async function readTail(until: RegExp, headers = {}, meanwhile = async () => {}) {
    const response = await product.request("/api/logs/tail?app=shop", { headers });
    expect(response.headers.get("content-type")).toContain("text/event-stream");
    await meanwhile();
    let text = "";
    for await (const chunk of response.body!) {
      text += Buffer.from(chunk).toString();
      if (until.test(text)) break;
    }
    return text;
  }

  it("at first takes any syslog over TCP and UDP, and shows it", async () => {
    await sendTcp(await port(0), line("modern"));
    await sendUdp(await port(1), "<11>Sep  3 08:00:00 nas scrub[7]: old");
    await eventually(
      async () => (await product.call<TailPage>("/api/logs?limit=5")).entries,
    ).toMatchObject([
      { line: "modern", timestamp: expect.stringMatching(/Z$/) },
      {
        line: "old",
        labels: { hostname: "nas", app_name: "scrub", severity: "error", facility: "user" },
      },
    ]);
    expect((await product.call<TailPage>("/api/logs?severity=error")).entries).toHaveLength(1);
    expect((await product.request("/api/logs?after=x")).status).toBe(400);
    await eventually(async () => {
      const { points } = await product.call<LogRate>("/api/logs/rate?host=nas");
      return points.flatMap(({ counts }) => counts).filter(Boolean);
    }).toEqual([1]);
    expect((await product.request("/api/logs/rate?since=x")).status).toBe(400);
    expect(await (await product.request("/metrics")).text()).toContain(
      'loki_source_syslog_entries_total{component_id="loki.source.syslog.default"} 2',
    );
  });

  it("tails live, resumes without a gap, and says what a reader missed", async () => {
    const first = await readTail(/"live".*\n\n/, {}, async () =>
      sendTcp(await port(), line("live")),
    );
    expect(first).not.toContain('"old"');
    const headers = { "last-event-id": [...first.matchAll(/^id: (.*)/gm)].at(-1)![1] };

    await sendTcp(await port(), numberedLines(3000));
    const resumed = await readTail(/"line":"2999"/, headers);
    expect([...resumed.matchAll(/"line":"(\w+)"/g)].map((match) => Number(match[1]))).toEqual(
      range(3000),
    );

    await sendTcp(await port(), numberedLines(50_000));
    expect(await readTail(/"missed":\d+,/, headers)).toContain('{"missed":3000,');
  });

  it("refuses a bad or outdated save, keeps versions, and never shows a secret", async () => {
    const bad = await put('loki.wrte "a" {}');
    expect([bad.status, await bad.text()]).toEqual([
      400,
      expect.stringContaining("line 1, column 1"),
    ]);
    expect((await statusOf(product)).components[0].id).toBe("loki.source.syslog.default");

    const { url, requests } = await startHttp((_request, response) => response.end());
    const saved = await save(
      `remote.http "a" {\nurl = "${url}/one"\nclient { bearer_token = "hunter2" }\n}`,
    );
    expect(saved).toMatchObject({ version: 1, text: expect.not.stringContaining("hunter2") });
    expect((await put(saved.text, { "if-match": '"0"' })).status).toBe(412);
    expect((await put(saved.text.replace("/one", "/two"), { "if-match": '"1"' })).status).toBe(200);
    await eventually(() => requests.at(-1)).toMatchObject({
      url: "/two",
      headers: { authorization: "Bearer hunter2" },
    });
    expect(await product.call("/api/pipeline/versions")).toMatchObject({
      versions: [{ version: 2 }, { version: 1 }, { version: 0 }],
    });
    expect(JSON.stringify(await product.call("/api/pipeline/versions/1"))).not.toContain("hunter2");
  });

  it("is closed to an editor, who may still read the logs", async () => {
    const secret = await product.createKey({ name: "editor", role: "Editor" });
    const statusFor = async (path: string, method = "GET") =>
      (await product.request(path, { method, headers: { authorization: `Bearer 1:${secret}` } }))
        .status;
    expect(await statusFor("/api/logs")).toBe(200);
    expect(await statusFor("/api/pipeline", "PUT")).toBe(401);
    for (const path of ["", "/status", "/versions/1"]) {
      expect(await statusFor(`/api/pipeline${path}`)).toBe(401);
    }
  });

  it("scrapes polled targets into our own ingest port", async () => {
    const exporter = await startHttp((_request, response) =>
      response.end("# TYPE fans gauge\nfans 4\n"),
    );
    const discovery = await startHttp((_request, response) =>
      response.end(`[{"__address__":"${exporter.host}"}]`),
    );
    await save(`
      remote.http "targets" { url = "${discovery.url}" }
      prometheus.scrape "default" {
        targets = json_decode(remote.http.targets.content)
        forward_to = [prometheus.remote_write.default.receiver]
      }
      prometheus.remote_write "default" {
        client { url = "${product.writeUrl.replace("//", `//1:${TEST_KEY}@`)}" }
      }`);
    const query = encodeURIComponent('fans + on (instance) up{job="prometheus.scrape.default"}');
    await eventually(() => product.call(`/api/v1/query?query=${query}`)).toMatchObject({
      data: { result: [{ value: [expect.any(Number), "5"] }] },
    });
  });

  it("delivers every record of a persistent queue after the worker is killed", async () => {
    const receiverPort = await findFreePort();
    await save(
      relay(
        `port = ${receiverPort}\n${PLAIN}\n${QUICK_RETRIES}\nsending_queue { storage = otelcol.storage.file.queue.handler }`,
      ),
    );
    await sendTcp(await port(), numberedLines(30_000));
    await eventually(async () => (await statusOf(product)).components[0].metrics[0].value).toBe(
      30_000,
    );

    process.kill((await product.pids()).syslog, "SIGKILL");
    const collector = await startCollector({ port: receiverPort });
    await eventually(() => collector.lines().length).toBe(30_000);
    expect(numbersIn(collector.lines())).toEqual(range(30_000));
  });
});

describe("a pipeline in a file", () => {
  const source = (label: string) =>
    `loki.source.syslog "${label}" {\r\n listener { address = env("METRICFOLD_SYSLOG_ADDR") }\r\n forward_to = []\r\n}\r\n`;

  it("starts though its port is taken, follows the file, and outlasts a bad edit", async () => {
    const file = join(scratchFolder(), "pipeline.alloy");
    writeFileSync(file, Buffer.from(`\uFEFF${source("first")}`, "utf16le"));
    const syslogAddr = `127.0.0.1:${await listen(createServer())}`;
    const product = await startProduct({ settings: { pipeline: file, syslogAddr } });
    onTestFinished(() => product.stop());
    expect((await statusOf(product)).components).toMatchObject([{ health: "unhealthy" }]);
    expect(
      (await product.request("/api/pipeline", { method: "PUT", body: source("x") })).status,
    ).toBe(409);

    writeFileSync(file, source("second"));
    const second = [{ id: "loki.source.syslog.second" }];
    await eventually(() => statusOf(product)).toMatchObject({ components: second });
    writeFileSync(file, "oops {");
    await eventually(() => statusOf(product)).toMatchObject({
      components: second,
      problems: [{ line: 1 }],
    });
  });

  it("is checked by validate", async () => {
    const file = join(scratchFolder(), "pipeline.alloy");
    writeFileSync(file, source("good"));
    expect(await launch(["validate", file]).closed).toBe(0);
    writeFileSync(file, source("bad").replace("address", "adress"));
    const { closed, output } = launch(["validate", file]);
    expect(await closed).toBe(1);
    expect(output.stderr).toBe(
      `${file}:2:13: error: listener has no argument adress; did you mean address?\n`,
    );
  });
});
