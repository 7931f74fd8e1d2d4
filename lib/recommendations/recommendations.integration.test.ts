import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { launch, startProduct } from "@/lib/testing/product";
import { startPrometheus } from "@/lib/testing/prometheus";
import { GRAFANA_TOKEN, startFakeGrafana } from "@/lib/usage/testing/fake-grafana";

const METRICS = ["alerted_total", "charted_total", "filed_total", "unused_total"];
const EXEMPTIONS = "/v1/recommendations/exemptions";
const CONFIG = "/aggregations/recommendations/config";

let folder;
let store;
let grafana;
let product;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), "metricfold-recommendations-"));
  const alerts = {
    groups: [{ name: "shop", rules: [{ alert: "Idle", expr: "sum(alerted_total) == 0" }] }],
  };
  await writeFile(join(folder, "alerts"), JSON.stringify(alerts));
  await writeFile(
    join(folder, "board.json"),
    JSON.stringify({ panels: [{ targets: [{ expr: "filed_total{" }] }] }),
  );
  store = await startPrometheus({ config: { rule_files: [join(folder, "alerts")] } });
  grafana = await startFakeGrafana([
    'sum by (code) (rate(charted_total{team=~"$team"}[$__rate_interval]))',
  ]);
  const settings = {
    grafanaUrl: grafana.url,
    grafanaToken: GRAFANA_TOKEN,
    usageFiles: folder,
    autoApplyAfter: "0s",
  };
  product = await startProduct({ store, settings });

  const samples = [{ timestampMs: Date.now(), value: 1 }];
  const series = METRICS.flatMap((__name__) =>
    Array.from({ length: 400 }, (_, pod) => {
      return {
        labels: { __name__, pod: `p${pod}`, team: pod < 200 ? "a" : "b", code: `${pod % 2}00` },
        samples,
      };
    }),
  );
  expect((await product.write({ series })).status).toBe(204);
});

afterAll(async () => {
  await product?.stop();
  grafana?.stop();
  await store?.stop();
  await rm(folder, { recursive: true });
});

const run = () => product.call("/aggregations/recommendations/run", { method: "POST" });
const droppedLabels = async (path) =>
  Object.fromEntries(
    (await product.call(path)).map((rule) => [rule.metric, rule.drop_labels.join()]),
  );
const recommended = () => droppedLabels("/aggregations/recommendations");
const RECOMMENDED = { charted_total: "pod", unused_total: "code,pod,team" };

it("judges by Grafana, the store's rules and a folder, with evidence", async () => {
  await run();
  expect(await recommended()).toEqual(RECOMMENDED);

  const { verdicts } = await product.call("/api/recommendations");
  expect(verdicts.map(({ reason }) => reason)).toEqual([
    "used-in-rule",
    "partly-used",
    "unparsed-query",
    "unused",
  ]);
  expect(verdicts[1].evidence).toMatchObject([
    { source: "Grafana dashboards", place: "Board 0 › Load", labels: ["code", "team"] },
  ]);
  expect(await product.call("/api/usage/unparsed")).toMatchObject({
    queries: [{ query: "filed_total{" }],
  });
});

it("gives the same rules from the command line, without a server", async () => {
  const stored = async () =>
    (await (await fetch(`${store.url}/api/v1/label/__name__/values`)).json()).data;
  await expect.poll(stored, { timeout: 30_000 }).toEqual(expect.arrayContaining(METRICS));
  await expect
    .poll(async () => (await product.status()).aggregation.delivery.queuedBytes, {
      timeout: 30_000,
    })
    .toBe(0);

  const file = join(folder, "rules.out");
  const args = [
    "analyze",
    "--prometheus",
    store.url,
    "--grafana",
    grafana.url,
    "--files",
    folder,
    "-o",
    file,
  ];
  const refused = launch(args);
  expect(await refused.closed).toBe(1);
  expect(refused.output.stderr).toMatch(/Grafana dashboards: .* answered 401[^]*wrote no rules/);

  const { closed, output } = launch(args, { METRICFOLD_GRAFANA_TOKEN: GRAFANA_TOKEN });
  expect(await closed).toBe(0);
  expect(output.stdout).toMatch(/charted_total +400 +4 +partly-used +pod\n/);
  expect(JSON.parse(await readFile(file, "utf8"))).toEqual(
    await product.call("/aggregations/recommendations"),
  );
});

it("follows the config and exemptions at once", async () => {
  await product.call(CONFIG, { json: { keep_labels: ["team"] } });
  expect((await recommended()).unused_total).toBe("code,pod");
  await product.call(CONFIG, { json: {} });
  expect(await product.call(CONFIG)).toEqual({ keep_labels: [] });

  const draft = {
    metric: "unused_",
    match_type: "prefix",
    keep_labels: ["code"],
    reason: "audits",
  };
  const { result } = await product.call(EXEMPTIONS, { json: { ...draft, id: "" } });
  expect(await product.call(EXEMPTIONS)).toEqual({ result: [{ ...result, ...draft }] });
  expect((await recommended()).unused_total).toBe("pod,team");

  const path = `${EXEMPTIONS}/${result.id}`;
  await product.call(path, {
    method: "PUT",
    json: { ...result, keep_labels: [], disable_recommendations: true },
  });
  expect(await recommended()).toEqual({ charted_total: "pod" });
  await product.call(path, { method: "DELETE" });
  expect((await product.request(path)).status).toBe(404);
  expect(await recommended()).toEqual(RECOMMENDED);
});

it("applies a segment's recommendations by itself, but not while a source fails", async () => {
  grafana.state.failing = "/api/search";
  await run();
  const segment = {
    name: "alpha",
    selector: '{team="a"}',
    auto_apply: { enabled: true, gate: { policy: "no-increase" } },
  };
  const { id } = await product.call("/aggregations/rules/segments", { json: segment });
  const applied = () => droppedLabels(`/aggregations/rules?segment=${id}`);
  await run();
  expect(await applied()).toEqual({});
  expect(await product.call("/api/recommendations/auto-apply")).toMatchObject({
    holds: [expect.stringContaining('"Grafana dashboards" is failing')],
    segments: [{ segmentId: id, pending: 2 }],
  });

  grafana.state.failing = "";
  await run();
  expect(await applied()).toEqual({ charted_total: "pod", unused_total: "code,pod" });
  expect(await product.call("/aggregations/rules")).toEqual([]);

  grafana.state.queries.push("unused_total");
  await run();
  const { segments } = await product.call("/api/recommendations/auto-apply");
  expect(segments[0].passedOver).toEqual([
    { metric: "unused_total", reason: expect.stringContaining("199 series") },
  ]);
  expect(await applied()).toHaveProperty("unused_total");
});

it("keeps a segment that has exemptions", async () => {
  const { id } = await product.call("/aggregations/rules/segments", {
    json: { name: "beta", selector: '{team="b"}' },
  });
  await product.call(`/recommendations/exemptions?segment=${id}`, {
    json: [{ metric: "a" }, { metric: "b" }],
  });
  const listings = await product.call("/v1/recommendations/segmented_exemptions");
  expect(listings.find(({ segment }) => segment.id === id).exemptions).toHaveLength(2);
  expect(
    (await product.request(`/aggregations/rules/segments?segment=${id}`, { method: "DELETE" }))
      .status,
  ).toBe(409);
});
