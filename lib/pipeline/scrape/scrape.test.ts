import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { decodeWrite } from "@/lib/remote-write/write-request";
import { eventually, runPipeline, startHttp } from "../testing/harness";

const scraping = (host: string, labels: string, inside = "") => `
prometheus.scrape "s" {
  targets = [{ __address__ = "${host}", ${labels} }]
  ${inside}
}`;

it("asks with a target's own path, parameters and times, and keeps them off its series", async () => {
  const exporter = await startHttp((_request, response) => response.end("probe_success 1\n"));
  const store = await startHttp((_request, response) => response.end());
  const labels = `__metrics_path__ = "/probe", __scheme__ = "", instance = "site",
    __param_target = "a b&c", __param_module = "own", __param_debug = "",
    __scrape_interval__ = "1s", __scrape_timeout__ = "900ms"`;
  const inside = `params = { module = ["first", "second"] }
    forward_to = [prometheus.remote_write.w.receiver]`;
  await runPipeline(`${scraping(exporter.host, labels, inside)}
    prometheus.remote_write "w" { endpoint { url = "${store.url}" } }`);

  await eventually(() => store.requests.length).toBeGreaterThan(1);
  expect(exporter.requests[0]).toMatchObject({
    url: "/probe?module=own&module=second&target=a+b%26c",
    headers: { "x-prometheus-scrape-timeout-seconds": "0.9" },
  });
  expect(decodeWrite(store.requests[0].body).series[0].labels).toEqual({
    __name__: "up",
    instance: "site",
    job: "prometheus.scrape.s",
  });
});

it("names body_size_limit when a page unpacks to more, and refuses a bad interval", async () => {
  const { host } = await startHttp((_request, response) =>
    response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync("#\n".repeat(5000))),
  );
  const pipeline = await runPipeline(
    scraping(host, "", 'body_size_limit = "1KiB"\nforward_to = []'),
  );
  await eventually(() => pipeline.statusOf("s").warning).toContain("over body_size_limit");
  const [problem] = pipeline.check(
    scraping(host, '__scrape_interval__ = "soon"', "forward_to = []"),
  );
  expect(problem.message).toContain('__scrape_interval__ that is "soon"; use a duration');
});
