import { mkdir, mkdtemp, rename, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { afterEach, beforeEach, expect, it, onTestFinished } from "vitest";
import { createScratchDatabase } from "@/lib/db/testing/scratch-database";
import { listSources, readSourcesVersion } from "../source-store";
import { GRAFANA_TOKEN, startFakeGrafana } from "../testing/fake-grafana";
import { readUsages } from "../usage-store";
import { UsagePoller } from "./poller";

let scratch;
beforeEach(async () => {
  scratch = await createScratchDatabase();
});
afterEach(() => scratch.dispose());

const pollerOf = (sources) => new UsagePoller(scratch.db, () => 0, { paths: [], ...sources });
const queries = async () => (await readUsages(scratch.db, 0)).map(({ query }) => query).sort();
const failing = async () =>
  (await listSources(scratch.db)).filter(({ error }) => error).map(({ name }) => basename(name));

it("follows Grafana's dashboards, library panels and rules, and outlasts a failure", async () => {
  const grafana = await startFakeGrafana(["a", "b", "c"]);
  onTestFinished(grafana.stop);
  const poller = pollerOf({
    grafana: { url: grafana.url, client: { bearerToken: GRAFANA_TOKEN }, intervalMs: 1 },
  });
  const others = ["in_alert == 0", "in_library", "in_v2"];

  await poller.poll({ isUrgent: false });
  expect(await queries()).toEqual(["a", "b", "c", ...others]);
  const version = await readSourcesVersion(scratch.db);

  Object.assign(grafana.state, { queries: ["a", "d"], failing: "/api/dashboards/uid/1" });
  await poller.poll({ isUrgent: false });
  expect(await failing()).toEqual([]);
  await poller.poll({ isUrgent: true });
  expect(await failing()).toEqual(["Grafana dashboards"]);
  expect(await queries()).toEqual(["a", "b", "c", ...others]);
  expect(await readSourcesVersion(scratch.db)).toBe(version);

  grafana.state.failing = "";
  await poller.poll({ isUrgent: true });
  expect([await failing(), await queries()]).toEqual([[], ["a", "d", ...others]]);

  await pollerOf({}).poll({ isUrgent: false });
  expect(await listSources(scratch.db)).toEqual([]);
});

it("follows a folder, whose broken or unreachable files keep their usage", async () => {
  const parent = await mkdtemp(join(tmpdir(), "metricfold-usage-"));
  onTestFinished(() => rm(parent, { recursive: true }));
  const folder = join(parent, "usage");
  const write = (name, text) => writeFile(join(folder, name), text);
  await mkdir(join(folder, "team"), { recursive: true });
  await symlink(folder, join(folder, "team", "loop"));
  await write("team/a.yaml", "rules: [{expr: a}]");
  await write("b.json", '{"targets": [{"expr": "b"}]}');
  await write("deployment.yaml", "kind: Deployment");
  const poller = pollerOf({ paths: [folder] });
  const poll = async () => {
    await poller.poll({ isUrgent: false });
    return [await queries(), await failing()];
  };

  expect(await poll()).toEqual([["a", "b"], []]);
  await write("b.json", '{"targets": [');
  expect(await poll()).toEqual([["a", "b"], ["b.json"]]);
  await rename(folder, `${folder}-away`);
  expect(await poll()).toEqual([
    ["a", "b"],
    ["usage", "b.json"],
  ]);
  await rename(`${folder}-away`, folder);
  await rm(join(folder, "b.json"));
  expect(await poll()).toEqual([["a"], []]);
});
