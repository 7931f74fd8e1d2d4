import { once } from "node:events";
import { request } from "node:http";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { UserError } from "@/lib/errors/user-error";
import { encodeWrite, WRITE_HEADERS } from "@/lib/remote-write/write-request";
import { ROUTES } from "./routes";
import { AUTHORIZATION, openIngestPort } from "./testing/ingest-port";

test("every route, and any other path, refuses a request without a valid key", async () => {
  const port = await openIngestPort();
  for (const path of [...ROUTES.keys(), "/"]) {
    const reply = await port.post(path, "m value=1", { authorization: "Bearer 1:guess" });
    expect([path, reply.status]).toEqual([path, 401]);
    expect(reply.text).toContain("no valid key");
  }
  expect(port.lines()).toEqual([]);
});

test("a wrong path or method is told the right one", async () => {
  const port = await openIngestPort();
  expect(await port.post("/api/v1/query", "")).toMatchObject({
    status: 404,
    text: expect.stringContaining("/api/v1/write"),
  });
  // Older vmagents ask this, and choose zstd only for a 200.
  const probe = await fetch(`${port.url}/api/v1/write?get_vm_proto_version=1`, {
    headers: { authorization: AUTHORIZATION },
  });
  expect([probe.status, probe.headers.get("allow")]).toEqual([405, "POST"]);
});

test("push-back and our own faults get a status that every sender retries", async () => {
  for (const fault of [new UserError("The queue is full", 503), new Error("a bug")]) {
    const port = await openIngestPort({ write: () => Promise.reject(fault) });
    const replies = [
      await port.post("/api/v1/write", encodeWrite({ series: [] }), WRITE_HEADERS),
      await port.post("/v1/metrics", "{}", { "content-type": "application/json" }),
      await port.post("/write", "m value=1"),
    ];
    for (const { status, headers } of replies) {
      expect([status, headers.get("retry-after")]).toEqual([503, "1"]);
    }
  }
});

test("a body past the limit is refused, as sent, decompressed or translated", async () => {
  const port = await openIngestPort({ maxBodyBytes: 10_000 });
  const large = { labels: { __name__: "m", a: "x".repeat(10_000) }, samples: [] };
  const manyFields = Array.from({ length: 200 }, (_, at) => `f${at}=1`).join();
  const replies = [
    await port.post("/write", "#".repeat(10_001)),
    await port.post("/write", gzipSync("#".repeat(5_000_000)), { "content-encoding": "gzip" }),
    await port.post("/api/v1/write", encodeWrite({ series: [large] }), WRITE_HEADERS),
    await port.post("/write", `m,tag=${"x".repeat(100)} ${manyFields}`),
  ];
  expect(
    replies.map(({ status, text }) => [status, /10000 bytes ([^;]*)/.exec(text)?.[1]]),
  ).toEqual([
    [413, "as it is sent"],
    [413, "once decompressed"],
    [413, "once decompressed"],
    [413, "as Prometheus series"],
  ]);
});

test("a body without a length is refused as soon as it passes the limit", async () => {
  const port = await openIngestPort({ maxBodyBytes: 1000 });
  const sending = request(`${port.url}/write`, {
    method: "POST",
    headers: { authorization: AUTHORIZATION },
  });
  sending.on("error", () => undefined).write("#".repeat(1001));
  const [response] = await once(sending, "response");
  expect(response.statusCode).toBe(413);
  sending.destroy();
});
