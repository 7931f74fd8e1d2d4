import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { packageRoot } from "@/lib/installation/package-root";
import { startProduct, TEST_KEY, type TestProduct } from "@/lib/testing/product";
import { requestCounter } from "@/lib/testing/sample-series";
import { splitWords } from "./repl";

const fold = (...drop_labels: string[]) => ({
  metric: "orders_total",
  drop_labels,
  aggregations: ["sum:counter"],
});
const drop = (metric: string) => ({ metric, drop: true });
const dashboardOf = (expr: string) => ({
  title: "Shop",
  panels: [{ title: "Orders", targets: [{ expr }] }],
});

let product: TestProduct;
let folder: string;
beforeAll(async () => {
  product = await startProduct();
  folder = join(product.dataFolder, "work");
  mkdirSync(folder);
  await product.write({ series: requestCounter("orders_total") });
});
afterAll(() => product.stop());

function save(name: string, content: unknown): string {
  writeFileSync(join(folder, name), Buffer.isBuffer(content) ? content : JSON.stringify(content));
  return join(folder, name);
}

const run = (line: string, environment?: Record<string, string>) =>
  product.cli(splitWords(line), environment);
const rules = (segment = "") => product.call(`/aggregations/rules?segment=${segment}`);

async function json(line: string) {
  const { status, stdout, stderr } = await run(line);
  expect(status, stderr).toBe(0);
  return stdout && JSON.parse(stdout);
}

/** Many commands in one process, which also spares the time of starting each. */
function repl(...lines: string[]) {
  const flags = [
    "--user",
    "1",
    "--url",
    product.webUrl,
    "--password",
    TEST_KEY,
    "--repl",
    "--table",
  ];
  return spawnSync(process.execPath, [join(packageRoot(), "bin", "metricfold.js"), ...flags], {
    input: lines.join("\n"),
    encoding: "utf8",
  });
}

describe("rules", () => {
  test("usage is imported, and the recommendations are JSON in a pipe and a table for people", async () => {
    const file = save("shop.json", dashboardOf("sum by (code) (rate(orders_total[5m]))"));
    expect(await json(`import usage ${file}`)).toEqual([
      { name: "shop.json", queries: 1, unparsed: [] },
    ]);
    await product.call("/aggregations/recommendations/run", { method: "POST" });
    expect(await json("show recommendations")).toEqual([fold("pod")]);
    expect((await run("show recommendations --verbose --table")).stdout).toMatch(
      /^orders_total +add +120 +3 +1 +0 +0 +drop pod$/m,
    );
  });

  test("create appends, edit changes, delete removes and restore brings back", async () => {
    await product.setRules([drop("a")]);
    const file = save(
      "new.json",
      Buffer.from(`\ufeff${JSON.stringify([fold("pod")])}\r\n`, "utf16le"),
    );
    expect(await json(`create aggregations ${file}`)).toMatchObject({
      impact: { series: { before: 120, after: 3 } },
    });
    expect(await run(`create aggregations ${file}`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("already"),
    });
    const [{ version }] = await json("show changes --limit 1");

    const changed = { ...drop("a"), managed_by: "me" };
    expect(
      repl(`edit aggregations ${save("a.json", changed)}`, "delete aggregations orders_total")
        .status,
    ).toBe(0);
    expect(await rules()).toEqual([changed]);
    await json(`restore aggregations ${version}`);
    expect(await json("show aggregations")).toEqual([drop("a"), fold("pod")]);
  });

  test("a change that breaks a panel names it, and takes --force", async () => {
    const line = `edit aggregations --all ${save("breaking.json", [fold("pod", "code")])} --table`;
    expect(await run(line)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("Shop › Orders"),
      stderr: expect.stringContaining("--force"),
    });
    expect((await run(`${line} --force --dry-run`)).status).toBe(0);
    expect(await rules()).toEqual([drop("a"), fold("pod")]);
    expect((await run(`${line} --force`)).status).toBe(0);
    expect(await rules()).toEqual([fold("pod", "code")]);
  });

  test("without a file, edit opens an editor, and keeps an edit that is refused", async () => {
    const editor = (content: unknown) => ({ VISUAL: `cp ${save("edited.json", content)}` });
    const { stderr } = await run("edit aggregations", editor([{ metric: "a", drop_label: ["x"] }]));
    expect(stderr).toContain('did you mean "drop_labels"?');
    const kept = /kept in (.*)/.exec(stderr)![1];
    expect(readFileSync(kept, "utf8")).toContain("drop_label");
    rmSync(join(kept, ".."), { recursive: true });

    await run("edit aggregations", editor([fold("pod")]));
    expect(await rules()).toEqual([fold("pod")]);
  });
});

test("check exits with 0 for a safe file, 2 for a broken query, and 1 for a file that it cannot read", async () => {
  const safe = join(folder, "shop.json");
  const expr = "sum by (pod) (rate(orders_total[5m])) > 1";
  const alerts = save(
    "alerts.yml",
    Buffer.from(`groups:\n- name: shop\n  rules:\n  - alert: Busy\n    expr: ${expr}\n`),
  );
  expect(await run(`check ${safe}`)).toMatchObject({
    status: 0,
    stdout: "The live rules break none of 1 query in 1 file.\n",
  });
  const broken = await run(`check ${safe} ${alerts}`);
  expect(broken.status).toBe(2);
  expect(broken.stdout).toMatch(
    /alerts\.yml: .*Busy\n +sum by \(pod\).*\n +orders_total: The rule /,
  );
  expect(await run(`check missing.json ${alerts}`)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(expr),
    stderr: expect.stringContaining("cannot read missing.json"),
  });
});

test("the interactive mode manages segments, exemptions, config and keys, and goes on after an error", async () => {
  const { status, stdout, stderr } = repl(
    `create segment shop --selector '{team="shop"}'`,
    "edit segment shop --fallback --auto-apply no-increase",
    "show nonsense",
    'create exemption up --segment shop --keep-labels pod,zone --reason "on call"',
    "edit config --keep-labels zone",
    "create key team --role Editor --segment shop",
    "show segments",
    "show exemptions -s shop",
    "show keys",
    "delete key team",
    "--help",
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining("unknown command 'nonsense'")]);
  for (const line of [
    /^shop +\{team="shop"\} +yes +no-increase/m,
    /^up +pod, zone +never +on call/m,
    /^Labels to keep: zone/m,
    /^team +Editor +shop/m,
    /^Usage: metricfold/m,
  ]) {
    expect(stdout).toMatch(line);
  }
  const [{ id }] = await json("show exemptions --segment shop");
  await product.call(`/v1/recommendations/exemptions/${id}?segment=shop`, {
    method: "PUT",
    json: { metric: "up", reason: "on call", disable_recommendations: true },
  });
  const edited = await json(`edit exemption ${id} -s shop --keep-labels pod --expires-in 1d`);
  expect(edited).not.toHaveProperty("disable_recommendations");
  expect(edited).toMatchObject({
    keep_labels: ["pod"],
    reason: "on call",
    expires_at: expect.any(String),
  });
  expect(
    repl(`delete exemption ${id} -s shop`, "delete segment shop", "show segments").stdout,
  ).toBe("There are no segments.\n");
});

test.each([
  ["show segments --password wrong", "invalid authentication credentials"],
  ["show segments --password ''", "set METRICFOLD_KEY"],
  ["show aggregations --segment nowhere", 'there is no segment "nowhere"'],
  ["delete aggregations", "either name some metrics, or pass --all"],
  ["analyze --prometheus-password x", "--prometheus-password needs --prometheus-username"],
  ["serve --password x", "serve does not take --password"],
])("%s fails with one line", async (line, problem) => {
  const { status, stdout, stderr } = await run(line);
  expect([status, stdout, stderr.trim().split("\n")]).toEqual([
    1,
    "",
    [expect.stringContaining(problem)],
  ]);
});

describe("git-ops", () => {
  const segment = (name: string, values: string) => ({ name, selector: `{team=~"${values}"}` });
  const repository = () => join(folder, "repository");

  test("what is pulled does not differ, and apply makes segments and their rules as one version", async () => {
    expect((await run(`pull ${repository()}`)).status).toBe(0);
    expect((await run(`diff ${repository()}`)).status).toBe(0);

    save("repository/segments.json", [segment("mimir", "a|b"), segment("loki", "c")]);
    save("repository/rules-loki.json", [drop("noise")]);
    expect(await run(`diff ${repository()}`)).toMatchObject({
      status: 2,
      stdout: expect.stringContaining("Rules of loki\n  + noise"),
    });
    const { planVersion } = await product.status();
    expect([
      (await run(`apply ${repository()} --dry-run`)).status,
      (await product.status()).planVersion,
    ]).toEqual([0, planVersion]);
    expect([
      (await run(`apply ${repository()}`)).status,
      (await product.status()).planVersion,
    ]).toEqual([0, planVersion + 1]);
    expect([await rules("loki"), await rules()]).toEqual([[drop("noise")], [fold("pod")]]);
  });

  test("a bad file or a broken panel stops the whole of it", async () => {
    save("repository/rules-loki.json", []);
    save("repository/rules.json", [{ metric: "a", dorp: true }]);
    expect(await run(`apply ${repository()}`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/rules\.json: rule 1 .*"drop"\?/),
    });
    save("repository/rules.json", [fold("code")]);
    expect(await run(`apply ${repository()}`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("--force"),
    });
    expect(await rules("loki")).toEqual([drop("noise")]);
  });

  test("a segment that takes series under a rule of its own has their impact", async () => {
    await product.write({ series: requestCounter("orders_total", { team: "d" }) });
    const ruleSets = [{ segment: "loki", rules: [drop("orders_total")] }];
    await product.call("/api/layout?force=true", { json: { ruleSets } });
    const layout = { segments: [segment("mimir", "a|b"), segment("loki", "c|d")] };
    // The inventory that it goes by can be a moment old.
    await expect
      .poll(() => product.call("/api/layout/diff", { json: layout }), { timeout: 70_000 })
      .toMatchObject({
        impact: { series: { before: 6, after: 3 }, broken: [{ place: "Shop › Orders" }] },
      });
    expect((await product.request("/api/layout", { json: layout })).status).toBe(409);
  });

  test("pull removes the file of a segment that is gone", async () => {
    await product.call("/api/layout", { json: { segments: [segment("mimir", "a|b|c")] } });
    await run(`pull ${repository()}`);
    expect(readdirSync(repository()).sort()).toEqual([
      "rules-mimir.json",
      "rules.json",
      "segments.json",
    ]);
  });
});

test("a rule's impact is told, and its trial is promoted only by force if it breaks a query", async () => {
  await product.write({ series: requestCounter("tried_total") });
  await product.call("/api/usage/import?name=tried", {
    json: dashboardOf("sum by (pod) (rate(tried_total[5m]))"),
  });
  const rule = { ...fold("pod"), metric: "tried_total" };
  const impact = await run(`impact ${save("impact.json", [...(await rules()), rule])}`);
  expect([impact.status, impact.stdout]).toEqual([2, expect.stringContaining("Shop › Orders")]);

  await json(`trial start tried_total --file ${save("tried.json", rule)}`);
  expect(await json("trial list")).toMatchObject([{ metric: "tried_total" }]);
  await json(`create segment lab --selector '{team="lab"}'`);
  await json(`trial start tried_total -s lab --file ${save("tried.json", rule)}`);
  expect((await run("trial list --table")).stdout).toMatch(/^tried_total +lab /m);
  const report = await run("trial report tried_total --table");
  expect([report.status, report.stdout]).toEqual([
    2,
    expect.stringMatching(/broken +Shop › Orders/),
  ]);

  expect((await run("trial promote tried_total")).status).toBe(1);
  await json("trial promote tried_total --force");
  expect(await rules()).toContainEqual(rule);
  expect((await run("trial discard tried_total")).stderr).toContain("no trial");
});
