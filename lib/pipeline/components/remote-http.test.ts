import { readFileSync, writeFileSync } from "node:fs";
import { createSecureServer } from "node:http2";
import { connect } from "node:net";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { scratchFolder } from "@/lib/journal/testing/scratch-folder";
import { decodeWrite } from "@/lib/remote-write/write-request";
import { Authority } from "@/lib/syslog/testing/certificates";
import { eventually, listen, runPipeline, startHttp } from "../testing/harness";

const poller = (url: string, inside = "", label = "a") => `
remote.http "${label}" {
  url = "${url}"
  poll_frequency = "300ms"
  poll_timeout = "290ms"
  ${inside}
}`;
const client = (inside: string) => `client {\n${inside}\n}`;
const startEcho = (text = "ok") => startHttp((_request, response) => response.end(text));

describe("remote.http", () => {
  it("feeds its content to others, and keeps it when a poll fails", async () => {
    let [status, content] = [500, " one\n"];
    const vault = await startHttp((_request, response) => response.writeHead(status).end(content));
    const user = await startEcho();
    const pipeline = await runPipeline(
      poller(`${vault.url}/token?key=hunter2`, "is_secret = true") +
        poller(
          user.url,
          `method = "PUT"\nheaders = { "X-Team" = "a" }\n${client("bearer_token = remote.http.a.content")}`,
          "b",
        ),
    );
    await eventually(() => pipeline.statusOf("http.a").problem).toContain("answers 500");
    expect(pipeline.statusOf("http.b")).toMatchObject({
      health: "waiting",
      problem: "waits for remote.http.a.content",
    });

    status = 200;
    await eventually(() => user.requests[0]).toMatchObject({
      method: "PUT",
      headers: { authorization: "Bearer one", "x-team": "a" },
    });
    content = "hunter2";
    await eventually(() => user.requests.at(-1)!.headers.authorization).toBe("Bearer hunter2");
    status = 204;
    await eventually(() => pipeline.status().map(({ health }) => health)).toEqual([
      "unhealthy",
      "healthy",
    ]);

    await pipeline.reload(
      poller(`${vault.url}/token?key=hunter2`, "is_secret = true") +
        poller(user.url, "method = remote.http.a.content", "b"),
    );
    expect(pipeline.statusOf("http.b").problem).toContain("method is a secret");
    expect(JSON.stringify([pipeline.status(), pipeline.logged])).not.toContain("hunter2");
  });

  it("is not healthy before its first answer", async () => {
    let answer: (() => void) | undefined;
    const { url } = await startHttp((_request, response) => (answer = () => response.end()));
    const pipeline = await runPipeline(`remote.http "a" { url = "${url}" }`);
    await eventually(() => answer).toBeDefined();
    expect(pipeline.statusOf("a")).toMatchObject({
      health: "waiting",
      problem: "has no content yet",
    });
    answer!();
    await eventually(() => pipeline.statusOf("a").health).toBe("healthy");
  });

  it.each([
    ["a slow answer", () => {}, "no answer within 290 ms"],
    [
      "a huge answer",
      (response: { end(body: Buffer): void }) => response.end(Buffer.alloc(17 * 2 ** 20)),
      "over 16,777,216 bytes",
    ],
  ])("is unhealthy after %s", async (_name, answer, problem) => {
    const { url } = await startHttp((_request, response) => answer(response));
    const isAboutTime = problem.includes("within");
    const pipeline = await runPipeline(
      isAboutTime ? poller(url) : `remote.http "a" { url = "${url}" }`,
    );
    await eventually(() => pipeline.statusOf("a").problem).toContain(problem);
  });
});

describe("the client block", () => {
  it.each([
    [
      'basic_auth {\nusername = "u"\npassword_file = "FILE"\n}',
      (secret: string) => `Basic ${btoa(`u:${secret}`)}`,
    ],
    ['bearer_token_file = "FILE"', (secret: string) => `Bearer ${secret}`],
    [
      'authorization {\ntype = "Token"\ncredentials_file = "FILE"\n}',
      (secret: string) => `Token ${secret}`,
    ],
  ])("%#: reads a secret's file for each request", async (inside, headerOf) => {
    const file = join(scratchFolder(), "secret");
    writeFileSync(file, "");
    const { url, requests } = await startEcho();
    await runPipeline(poller(url, client(inside.replace("FILE", file))));
    for (const secret of ["old", "new"]) {
      writeFileSync(file, `${secret}\n`);
      await eventually(() => requests.at(-1)?.headers.authorization).toBe(headerOf(secret));
    }
  });

  it("gets an OAuth2 token once, from a server that wants the secret in the form", async () => {
    const issuer = await startHttp(({ body }, response) =>
      response
        .writeHead(String(body).includes("client_secret=s") ? 200 : 401)
        .end('{"access_token":"t","expires_in":3600}'),
    );
    const { url, requests } = await startEcho();
    const oauth2 = `oauth2 {\nclient_id = "c"\nclient_secret = "s"\ntoken_url = "${issuer.url}"\nscopes = ["a", "b"]\nendpoint_params = { audience = "x" }\n}`;
    await runPipeline(poller(url, client(oauth2)));
    await eventually(() => requests[1]?.headers.authorization).toBe("Bearer t");
    expect(issuer.requests[0].headers.authorization).toBe(`Basic ${btoa("c:s")}`);
    expect(String(issuer.requests[0].body)).toBe(
      "grant_type=client_credentials&scope=a+b&audience=x",
    );
    expect(issuer.requests.length).toBeLessThan(requests.length + 1);
  });

  it("follows redirects unless told not to, and keeps its secrets from another origin", async () => {
    const other = await startEcho();
    const first = await startHttp(({ url }, response) =>
      response.writeHead(302, { location: url === "/" ? "/next" : other.url }).end(),
    );
    const pipeline = await runPipeline(
      poller(first.url, client('bearer_token = "t"')) +
        poller(`${first.url}/b`, client("follow_redirects = false"), "b"),
    );
    await eventually(() => other.requests.length).toBeGreaterThan(0);
    expect(first.requests.find(({ url }) => url === "/next")!.headers.authorization).toBe(
      "Bearer t",
    );
    expect(other.requests[0].headers.authorization).toBeUndefined();
    await eventually(() => pipeline.statusOf("b").problem).toContain("answers 302");
  });

  it("speaks HTTP/2 with a client certificate, also through a proxy", async () => {
    const authority = new Authority(scratchFolder());
    const [server, own] = [authority.issue("server"), authority.issue("client")];
    const [ca, cert, key] = [authority.ca, server.cert, server.key].map((path) =>
      readFileSync(path),
    );
    const versions: Record<string, string> = {};
    const port = await listen(
      createSecureServer(
        { ca, cert, key, requestCert: true, allowHTTP1: true },
        (request, response) => {
          versions[request.url] = request.httpVersion;
          response.end();
        },
      ),
    );
    const proxy = await startEcho();
    let tunnels = 0;
    proxy.server.on("connect", (_request, socket) => {
      tunnels++;
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket.pipe(connect(port, "127.0.0.1").on("error", () => {})).pipe(socket);
    });
    const plain = await startEcho();

    const tls = `tls_config {\nca_file = "${authority.ca}"\ncert_file = "${own.cert}"\nkey_file = "${own.key}"\n}`;
    const url = `https://127.0.0.1:${port}`;
    const pipeline = await runPipeline(
      poller(`${url}/a`, client(tls)) +
        poller(`${url}/b`, client(`${tls}\nenable_http2 = false`), "b") +
        poller(`${url}/c`, client(`${tls}\nproxy_url = "${proxy.url}"`), "c") +
        poller(`${plain.url}/d`, client(`proxy_url = "${proxy.url}"`), "d") +
        poller(`${url}/e`, "", "e"),
    );
    await eventually(() => versions).toEqual({ "/a": "2.0", "/b": "1.1", "/c": "2.0" });
    await eventually(() => proxy.requests[0]?.url).toBe(`${plain.url}/d`);
    await eventually(() => pipeline.statusOf(".e").problem).toContain("certificate");
    expect(tunnels).toBeGreaterThan(0);
  });
});

it("scrapes polled targets, and marks series and targets that go as stale", async () => {
  let page =
    '# TYPE jobs counter\n# HELP jobs Done.\njobs_total{job="own"} 3 # {id="1"} 1\nold 1\ntimed 1 1700000000.5\n# EOF\n';
  const exporter = await startHttp((_request, response) =>
    response.writeHead(200, { "content-type": "application/openmetrics-text" }).end(page),
  );
  let targets = JSON.stringify([{ __address__: exporter.host, env: "test" }]);
  const discovery = await startHttp((_request, response) => response.end(targets));
  const store = await startEcho();
  const pipeline = await runPipeline(`${poller(discovery.url)}
    prometheus.scrape "s" {
      targets = encoding.from_json(remote.http.a.content)
      scrape_interval = "200ms"
      forward_to = [prometheus.remote_write.w.receiver]
    }
    prometheus.remote_write "w" {
      endpoint { url = "${store.url}" }
    }`);
  const writes = () => store.requests.map(({ body }) => decodeWrite(body));
  const latest = (name: string) =>
    writes()
      .flatMap(({ series }) => series)
      .findLast(({ labels }) => labels.__name__ === name);

  await eventually(() => latest("jobs_total")?.labels).toEqual({
    __name__: "jobs_total",
    env: "test",
    exported_job: "own",
    instance: exporter.host,
    job: "prometheus.scrape.s",
  });
  expect(latest("timed")!.samples).toEqual([{ timestampMs: 1700000000500, value: 1 }]);
  expect(writes().flatMap(({ metadata }) => metadata)).toEqual([
    { family: "jobs", type: "counter", help: "Done.", unit: "" },
  ]);

  page = page.replace("old 1\n", "");
  await eventually(() => latest("old")!.samples[0].value).toBe("stale");
  page = "<html>";
  await eventually(() =>
    ["up", "jobs_total"].map((name) => latest(name)!.samples[0].value),
  ).toEqual([0, "stale"]);
  targets = "not JSON";
  await eventually(() => pipeline.statusOf("scrape.s").problem).toContain("was not given JSON");
  targets = "[]";
  await eventually(() => latest("up")!.samples[0].value).toBe("stale");
  expect(pipeline.statusOf("scrape.s").health).toBe("healthy");
});
