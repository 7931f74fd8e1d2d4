import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startProduct, TEST_KEY, TEST_TENANT, type TestProduct } from "@/lib/testing/product";
import { requestCounter } from "@/lib/testing/sample-series";

const RULE = { metric: "jobs_total", drop_labels: ["pod"], aggregations: ["sum:counter"] };
const SEGMENTS = "/aggregations/rules/segments";

let product: TestProduct;
let folder: string;
beforeAll(async () => {
  product = await startProduct();
  folder = join(product.dataFolder, "work");
  mkdirSync(folder);
  await product.write({
    series: [
      ...requestCounter("orders_total"),
      ...requestCounter("trainings_total", { namespace: "ml" }),
    ],
  });
  const targets = [{ expr: "sum by (code) (rate(orders_total[5m]))" }];
  await product.call("/api/usage/import?name=shop", {
    json: { panels: [{ title: "Orders", targets }] },
  });
  await product.call("/aggregations/recommendations/run", { method: "POST" });
});
afterAll(() => product.stop());

const save = (name: string, content: unknown) =>
  writeFileSync(
    join(folder, name),
    typeof content === "string" ? content : JSON.stringify(content, null, 2),
    { mode: 0o700 },
  );
const load = (name: string) => JSON.parse(readFileSync(join(folder, name), "utf8"));

/** The hosted service's URL ends in a slash, so ours does here. */
async function shell(line: string): Promise<string> {
  const env = {
    PATH: process.env.PATH,
    TENANT: TEST_TENANT,
    KEY: TEST_KEY,
    URL: `${product.webUrl}/`,
  };
  return (await promisify(execFile)("bash", ["-c", line], { cwd: folder, env: env as never }))
    .stdout;
}
const shellJson = async (line: string) => JSON.parse(await shell(line));

describe("the curl lines of the hosted service's manual", () => {
  test("list the recommendations", async () => {
    expect(
      await shellJson('curl -u "$TENANT:$KEY" "$URL/aggregations/recommendations"'),
    ).toContainEqual({ ...RULE, metric: "orders_total" });
  });

  test("list them verbosely", async () => {
    expect(
      await shellJson('curl -u "$TENANT:$KEY" "$URL/aggregations/recommendations?verbose=true"'),
    ).toContainEqual(
      expect.objectContaining({
        metric: "orders_total",
        recommended_action: "add",
        kept_labels: ["code"],
        total_series_before_aggregation: 120,
        total_series_after_aggregation: 3,
      }),
    );
  });

  test("upload a config that has a trailing comma", async () => {
    save("config.json", '{\n  "keep_labels": [\n    "instance",\n    "zone",\n  ]\n}');
    expect(
      await shellJson(
        'curl -u "$TENANT:$KEY" --request POST --data @config.json "$URL/aggregations/recommendations/config"',
      ),
    ).toEqual({ keep_labels: ["instance", "zone"] });
  });

  test("read the config", async () => {
    expect(
      await shellJson('curl -u "$TENANT:$KEY" "$URL/aggregations/recommendations/config"'),
    ).toEqual({ keep_labels: ["instance", "zone"] });
  });

  test("list the rules", async () => {
    await product.setRules([RULE]);
    expect(await shellJson('curl -u "$TENANT:$KEY" "$URL/aggregations/rules"')).toEqual([RULE]);
  });

  test("save the rules with their headers", async () => {
    await shell('curl -u "$TENANT:$KEY" -D headers.txt "$URL/aggregations/rules" > rules.json');
    expect(load("rules.json")).toEqual([RULE]);
    expect(readFileSync(join(folder, "headers.txt"), "utf8")).toMatch(/^etag: "\d+"/im);
  });

  test("upload them with the script, which fails the second time", async () => {
    save(
      "rules_upload.sh",
      [
        "TMPFILE=$(mktemp)",
        `trap 'rm "$TMPFILE"' EXIT`,
        `cat headers.txt | grep -i '^etag:' | sed 's/^ETag:/If-Match:/i' > "$TMPFILE"`,
        'curl --request POST --header @"$TMPFILE" --data-binary @$1 -u "$TENANT:$KEY" "$URL/aggregations/rules"',
      ].join("\n"),
    );
    const rules = [RULE, { metric: "noise", drop: true }];
    save("new.json", rules);
    expect(await shell("./rules_upload.sh new.json")).toBe("");
    expect(await shell("./rules_upload.sh rules.json")).toMatch(/^the rules have changed/);
    expect(await product.call("/aggregations/rules")).toEqual(rules);
  });

  let id: string;

  test("create a segment", async () => {
    const segment =
      await shellJson(String.raw`curl -u $TENANT:$KEY -X POST -H "Content-Type: application/json" -d '{
      "name": "ml",
      "selector": "{namespace=~\"(ml-dev|ml-staging|ml)\"}"
      }' $URL/aggregations/rules/segments`);
    ({ id } = segment);
    expect(segment).toEqual({
      id: expect.stringMatching(/^\w{26}$/),
      name: "ml",
      selector: '{namespace=~"(ml-dev|ml-staging|ml)"}',
      fallback_to_default: false,
    });
  });

  test("download its recommendations", async () => {
    await shell(
      `curl -u $TENANT:$KEY -X GET $URL/aggregations/recommendations?segment=${id} -o ml.recommendations.json`,
    );
    expect(load("ml.recommendations.json")).toMatchObject([{ metric: "trainings_total" }]);
  });

  test("apply them without If-Match", async () => {
    await shell(
      `curl -u $TENANT:$KEY -X POST $URL/aggregations/rules?segment=${id} -d @ml.recommendations.json -H "Content-Type: application/json"`,
    );
    expect(await product.call(`/aggregations/rules?segment=${id}`)).toEqual(
      load("ml.recommendations.json"),
    );
  });

  test("create its exemptions", async () => {
    const exemption = { metric: "trainings_total", keep_labels: ["code"] };
    save("ml.exemptions.json", [exemption]);
    await shell(
      `curl -u $TENANT:$KEY -X POST $URL/recommendations/exemptions?segment=${id} -d @ml.exemptions.json -H "Content-Type: application/json"`,
    );
    expect(await product.call("/v1/recommendations/segmented_exemptions")).toMatchObject([
      { segment: { id }, exemptions: [exemption] },
      { segment: { name: "default" }, exemptions: [] },
    ]);
    expect(await product.call("/aggregations/segmented_recommendations")).toMatchObject([
      { segment: { id }, recommendations: [{ drop_labels: ["pod"] }] },
      { segment: { name: "default" } },
    ]);
  });

  test("update it without naming its id", async () => {
    await shell(String.raw`curl -u $TENANT:$KEY -X PUT -H "Content-Type:   application/json" -d '{
       "name": "machine-learning",
       "selector": "{namespace=~\"(ml-dev|ml-staging|ml| machine-learning)\"}"
      }' $URL/aggregations/rules/segments`);
    expect(await product.call(SEGMENTS)).toMatchObject([
      {
        id,
        name: "machine-learning",
        selector: '{namespace=~"(ml-dev|ml-staging|ml| machine-learning)"}',
      },
    ]);
  });
});

describe("what the Terraform provider sends", () => {
  let query: string;

  test("a segment with an empty id, then its first rules with an empty If-Match", async () => {
    const json = {
      id: "",
      name: "loki",
      selector: '{namespace="loki"}',
      fallback_to_default: true,
    };
    const { id } = await product.call<{ id: string }>(SEGMENTS, { json });
    query = `?segment=${id}`;
    expect(await product.call(SEGMENTS)).toContainEqual({ ...json, id });

    const rules = [
      { ...RULE, drop_labels: ["z", "a"], aggregation_interval: "60s", managed_by: "terraform" },
    ];
    const response = await product.request(`/aggregations/rules${query}`, {
      json: rules,
      headers: { "if-match": "" },
    });
    expect(await product.call("/aggregations/segmented_rules")).toContainEqual({
      segment: { ...json, id },
      rules,
      etag: response.headers.get("etag"),
    });
  });

  test("an exemption with placeholder times, which holds its segment until it is deleted", async () => {
    const json = {
      id: "",
      metric: "up",
      created_at: "1970-01-01T00:00:00Z",
      updated_at: "1970-01-01T00:00:00Z",
    };
    const { result } = await product.call<{ result: typeof json }>(
      `/v1/recommendations/exemptions${query}`,
      { json },
    );
    expect(Date.parse(result.created_at)).toBeGreaterThan(0);
    const path = `/v1/recommendations/exemptions/${result.id}${query}`;
    await product.call(path, { method: "PUT", json: { ...result, keep_labels: ["pod"] } });
    expect(await product.call(path)).toMatchObject({
      result: { keep_labels: ["pod"], created_at: result.created_at },
    });

    await product.call(`/aggregations/rules${query}`, { json: [], headers: { "if-match": "*" } });
    const remove = async (target: string) =>
      (await product.request(target, { method: "DELETE" })).status;
    expect([
      await remove(SEGMENTS + query),
      await remove(path),
      await remove(path),
      await remove(SEGMENTS + query),
    ]).toEqual([409, 200, 404, 200]);
  });

  test("an empty config, to clear the labels", async () => {
    await product.call("/aggregations/recommendations/config", { json: {} });
    expect(await product.call("/aggregations/recommendations/config")).toEqual({ keep_labels: [] });
  });
});

test("the GitHub Action's round leaves nothing to recommend, and a second one adds no history", async () => {
  const round = async () => {
    const verbose = await product.call<Array<{ recommended_action: string }>>(
      "/aggregations/recommendations?verbose=true&segment=",
    );
    const json = verbose.map((entry) => ({ ...entry, managed_by: "gh-action-autoapply" }));
    expect(await product.call("/aggregations/check-rules", { json })).toEqual([]);
    const etag = (await product.request("/aggregations/rules?segment=")).headers.get("etag")!;
    await product.call("/aggregations/rules?segment=", { json, headers: { "if-match": etag } });
    return {
      actions: new Set(verbose.map((entry) => entry.recommended_action)),
      history: await product.call("/api/changes"),
    };
  };
  const first = await round();
  expect(first.actions).toContain("add");
  expect(await round()).toEqual({ actions: new Set(["keep"]), history: first.history });
});
