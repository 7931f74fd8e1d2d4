import { expect, type Page } from "@playwright/test";
import { TEST_KEY, TEST_TENANT, type TestProduct } from "@/lib/testing/product";
import { startPrometheus } from "@/lib/testing/prometheus";
import { METRIC, startExporter, TRUE_RATES } from "./exporter";
import { confirm, expectAccessible, signIn, stat, test } from "./fixtures";

const QUERY = `sum by (code) (rate(${METRIC}[10s]))`;
/** Prometheus adds `up` and four `scrape_` series to the exporter's 120. */
const SERIES_BEFORE = 125;
const SERIES_AFTER = 8;

type Answer = {
  data: { result: Array<{ metric: Record<string, string>; value: [number, string] }> };
};

async function valuesByCode(answer: Promise<Answer>): Promise<Record<string, number>> {
  const { result } = (await answer).data;
  return Object.fromEntries(
    result.map(({ metric, value }) => [metric.code, Number(Number(value[1]).toFixed(6))]),
  );
}

function askMetricfold(product: TestProduct, query: string) {
  return valuesByCode(product.call(`/api/v1/query?${new URLSearchParams({ query })}`));
}

async function askStore(product: TestProduct, query: string) {
  const { store } = await product.status();
  const response = await fetch(`${store.queryUrl}/api/v1/query?${new URLSearchParams({ query })}`);
  return valuesByCode(response.json());
}

/** How far the end of the chart's stored line lies below that of the received line, in pixels. */
async function chartGap(page: Page): Promise<number> {
  const [received, stored] = await page
    .locator(".recharts-area-curve")
    .evaluateAll((curves) =>
      (curves as SVGPathElement[]).map((curve) => curve.getPointAtLength(curve.getTotalLength()).y),
    );
  return stored - received;
}

test("ingest, recommend, apply, and get the same answer from fewer series", async ({
  page,
  product,
}) => {
  const exporter = await startExporter();
  const sender = await startPrometheus({
    config: {
      global: { scrape_interval: "1s" },
      scrape_configs: [{ job_name: "shop", static_configs: [{ targets: [exporter.address] }] }],
      remote_write: [
        {
          url: product.writeUrl,
          basic_auth: { username: TEST_TENANT, password: TEST_KEY },
          queue_config: { batch_send_deadline: "500ms" },
          metadata_config: { send_interval: "2s" },
        },
      ],
    },
  });

  try {
    await test.step("samples reach the store, and queries reach it through the web port", async () => {
      await expect
        .poll(() => askMetricfold(product, QUERY), { timeout: 90_000 })
        .toEqual(TRUE_RATES);
      const raw = await askStore(product, `count by (code) (${METRIC}{pod!=""})`);
      expect(raw).toEqual({ "200": 40, "404": 40, "500": 40 });
      const metadata = () => product.call(`/api/v1/metadata?metric=${METRIC}`);
      await expect.poll(metadata).toMatchObject({ data: { [METRIC]: [{ type: "counter" }] } });
    });

    await test.step("the recommendation keeps the label that the query needs", async () => {
      await signIn(page, product);
      await expect(stat(page, "Series stored")).toHaveText(String(SERIES_BEFORE));
      await expect.poll(() => chartGap(page)).toBe(0);
      await page.getByRole("link", { name: "Recommendations" }).click();
      await expect(page.getByRole("row", { name: METRIC })).toContainText(/Add.*queries\s*120\s*3/);
      await expectAccessible(page);

      await page.getByRole("button", { name: METRIC }).click();
      await expect(page.getByRole("dialog")).toContainText(QUERY);
      await page.keyboard.press("Escape");
    });

    await test.step("Apply stores the rule, and the chart falls", async () => {
      await page.getByRole("row", { name: METRIC }).getByRole("button", { name: "Apply" }).click();
      await expect(page.getByRole("dialog")).toContainText(/120\s*3.*This breaks none of/);
      await confirm(page, "Apply");
      await expect(page.getByText("Nothing to apply")).toBeVisible();
      expect(await product.call("/aggregations/rules")).toMatchObject([
        { metric: METRIC, drop_labels: ["instance", "job", "pod"], aggregations: ["sum:counter"] },
      ]);

      await page.getByRole("link", { name: "Overview" }).click();
      await expect(stat(page, "Series stored")).toHaveText(String(SERIES_AFTER));
      await expect(stat(page, "Series received")).toHaveText(String(SERIES_BEFORE));
      await expect.poll(() => chartGap(page)).toBeGreaterThan(100);
    });

    await test.step("the same query gives the same answer, from the aggregated series", async () => {
      const aggregated = `sum by (code) (rate(${METRIC}{__aggregation__="sum:counter"}[90s]))`;
      await expect
        .poll(() => askStore(product, aggregated), { timeout: 150_000 })
        .toHaveProperty("200");
      await expect
        .poll(() => askMetricfold(product, QUERY), { timeout: 60_000 })
        .toEqual(TRUE_RATES);
      expect(await askStore(product, `count by (code) (${METRIC})`)).toEqual({
        "200": 1,
        "404": 1,
        "500": 1,
      });
      expect(
        await askStore(product, `count by (code) (last_over_time(${METRIC}{pod!=""}[1m]))`),
      ).toEqual({});
    });
  } finally {
    await sender.stop();
    exporter.stop();
  }
});
