import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { request as forward, type IncomingHttpHeaders } from "node:http";
import { createServer } from "node:https";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ExemplarMessage, HistogramMessage } from "@/lib/remote-write/schema";
import { startProduct } from "@/lib/testing/product";
import { startPrometheus } from "@/lib/testing/prometheus";
import { requestCounter } from "@/lib/testing/sample-series";

const PATIENCE = { timeout: 60_000, interval: 200 };

const valueOf = (text: string) => ({ data: { result: [{ value: [expect.any(Number), text] }] } });

/** A self-signed certificate for store.test, which serves as authority, server and client. */
function createCertificate(): { certFile: string; keyFile: string } {
  const folder = mkdtempSync(join(tmpdir(), "metricfold-tls-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [certFile, keyFile] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=store.test".split(" ");
  execFileSync("openssl", [...request, "-out", certFile, "-keyout", keyFile], { stdio: "ignore" });
  return { certFile, keyFile };
}

test("the bundled store keeps exemplars and native histograms", async () => {
  const product = await startProduct();
  onTestFinished(() => product.stop());
  const timestampMs = Date.now() - 1000;
  const exemplar = {
    labels: [{ name: "trace_id", value: "abc" }],
    value: 1,
    timestamp: timestampMs,
  };
  const histogram = {
    count: 7,
    sum: 3,
    zeroCount: 0,
    positiveSpans: [{ length: 1 }],
    positiveDeltas: [7],
    timestampMs,
  };
  await product.write({
    series: [
      {
        labels: { __name__: "traced_total" },
        samples: [{ timestampMs, value: 1 }],
        exemplars: [ExemplarMessage.encode(exemplar).finish()],
      },
      {
        labels: { __name__: "native" },
        samples: [],
        histograms: [HistogramMessage.encode(histogram).finish()],
      },
    ],
  });

  await expect
    .poll(() => product.call("/api/v1/query?query=histogram_count(native)"), PATIENCE)
    .toMatchObject(valueOf("7"));
  await expect
    .poll(() => product.call("/api/v1/query_exemplars?query=traced_total"), PATIENCE)
    .toMatchObject({ data: [{ exemplars: [{ labels: { trace_id: "abc" } }] }] });
});

test("writes and queries reach another store with its certificate, password and headers", async () => {
  const prometheus = await startPrometheus();
  onTestFinished(() => prometheus.stop());
  const { certFile, keyFile } = createCertificate();
  const [cert, key] = [readFileSync(certFile), readFileSync(keyFile)];
  const seen = new Map<string, IncomingHttpHeaders>();
  const gateway = createServer({ cert, key, ca: cert, requestCert: true }, (request, response) => {
    const { url = "", method, headers } = request;
    seen.set(url.split("?")[0], headers);
    const upstream = forward(prometheus.url + url, { method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
    );
    request.pipe(upstream);
  });
  await once(gateway.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void gateway.close());

  const url = `https://127.0.0.1:${(gateway.address() as AddressInfo).port}`;
  const product = await startProduct({
    store: { url, writeUrl: `${url}/api/v1/write` },
    settings: {
      storeUsername: "user",
      storePassword: "secret",
      storeHeaders: "X-Scope-OrgID=team-a",
      storeCaFile: certFile,
      storeCertFile: certFile,
      storeKeyFile: keyFile,
      storeServerName: "store.test",
    },
  });
  onTestFinished(() => product.stop());

  await product.write({ series: requestCounter("jobs_total") });
  await expect
    .poll(() => product.call("/api/v1/query?query=count(jobs_total)"), PATIENCE)
    .toMatchObject(valueOf("120"));
  for (const path of ["/api/v1/write", "/api/v1/query"]) {
    expect(seen.get(path)).toMatchObject({
      authorization: `Basic ${btoa("user:secret")}`,
      "x-scope-orgid": "team-a",
    });
  }
  expect(await product.pids()).not.toHaveProperty("store");
});
