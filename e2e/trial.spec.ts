import { expect } from "@playwright/test";
import type { TestProduct } from "@/lib/testing/product";
import { confirm, expectAccessible, expectNoSidewaysScroll, signIn, stat, test } from "./fixtures";
import { importPanels, ruledMetrics } from "./seed";
import { sendSteadily } from "./steady-sender";

const QUERY = "sum by (code) (rate(tried_total[4s]))";
const FAST = { aggregation_interval: "1s", aggregation_delay: "5s" };
const ruleFor = (metric: string) => ({
  metric,
  drop_labels: ["pod"],
  aggregations: ["sum:counter"],
  ...FAST,
});

type Matrix = { data: { result: Array<{ values: Array<[number, string]> }> }; warnings?: string[] };

function askRange(product: TestProduct, start: number, end: number): Promise<Matrix> {
  const times = { start: `${start}`, end: `${end}`, step: "1" };
  return product.call(`/api/v1/query_range?${new URLSearchParams({ query: QUERY, ...times })}`);
}

test("a rule is tried on the known queries, and promoted without a gap", async ({
  page,
  product,
}) => {
  const sender = sendSteadily(product, ["tried_total", "alerting_total", "discarded_total"]);
  try {
    await importPanels(product, {
      "By code": QUERY,
      "By pod": "sum by (pod) (rate(tried_total[4s]))",
      Daily: "sum(increase(tried_total[1d]))",
    });
    const alerts = {
      groups: [{ name: "shop", rules: [{ alert: "Down", expr: "alerting_total" }] }],
    };
    await product.call("/api/usage/import?name=alerts", { json: alerts });
    await signIn(page, product, "/rules");

    await test.step("a metric that an alert reads gets no trial", async () => {
      const refusal = await product.request("/api/trials", { json: ruleFor("alerting_total") });
      expect(refusal.status).toBe(409);
      expect(await refusal.text()).toContain("would count both forms");
    });

    await test.step("Try first stores both forms, and each query gets a finding", async () => {
      await page.getByRole("button", { name: "New rule" }).click();
      await page.getByLabel("Metric", { exact: true }).fill("tried_total");
      await page.getByRole("checkbox", { name: "pod" }).check();
      await page.getByRole("checkbox", { name: "sum:counter" }).check();
      await page.getByLabel("Interval").fill(FAST.aggregation_interval);
      await page.getByLabel("Delay").fill(FAST.aggregation_delay);
      await confirm(page, "Review");
      await confirm(page, "Try first");

      const report = page.getByRole("dialog", { name: "Trial of tried_total" });
      await expect(report).toContainText("a reader that bypasses Metricfold counts both");
      await expect(stat(page, "Same")).toHaveText("1", { timeout: 60_000 });
      const finding = (name: string) => report.getByRole("listitem").filter({ hasText: name });
      await expect(finding("By code").locator(".recharts-line")).toHaveCount(6);
      await expect(finding("By pod")).toContainText(/Broken.*the label pod/);
      await expect(finding("Daily")).toContainText(/No data.*do not cover its range yet/);
      await expectAccessible(page);
    });

    await test.step("promoting takes consent to the broken panel, and leaves no gap", async () => {
      const unforced = await product.request("/api/trials/promote?metric=tried_total", {
        method: "POST",
      });
      expect(unforced.status).toBe(409);

      await confirm(page, "Promote");
      await page.getByLabel("I accept that this breaks 1 query").check();
      await confirm(page, "Promote");
      await expect(page.getByRole("row", { name: /tried_total.*drops/ })).toContainText(
        /120\s*3\s*−/,
      );
      expect(await product.call("/aggregations/rules")).toEqual([ruleFor("tried_total")]);

      const end = Math.ceil(Date.now() / 1000) + 5;
      const pointsByCode = async () => {
        const { data, warnings = [] } = await askRange(product, end - 14, end);
        const rates = data.result.map(({ values }) =>
          values.map(([, rate]) => Math.round(Number(rate))),
        );
        return { rates, warnings };
      };
      await expect
        .poll(pointsByCode)
        .toEqual({ rates: Array(3).fill(Array(15).fill(40)), warnings: [] });
    });

    await test.step("one click discards a trial", async () => {
      await product.call("/api/trials", { json: ruleFor("discarded_total") });
      await page.reload();
      await page.getByRole("button", { name: "Compare" }).click();
      await confirm(page, "Discard");
      await expect.poll(() => ruledMetrics(product)).toEqual(["tried_total"]);
    });

    await test.step("Explore drills down, and shows the mapped query and its warning", async () => {
      await page.getByRole("link", { name: "Explore" }).click();
      await page
        .getByRole("table", { name: "Metrics by series" })
        .getByRole("button", { name: "tried_total" })
        .click();
      await page
        .getByRole("list", { name: "Labels" })
        .getByRole("button", { name: "code" })
        .click();
      await expect(page.getByRole("list", { name: "Values" })).toContainText(/404\s*40\s*33%/);
      await expect(page.getByRole("list", { name: "Used by" })).toContainText("Shop › By code");

      const box = page.getByRole("textbox", { name: "PromQL" });
      await box.fill("sum by (pod) (rate(tried_total[4s]))");
      await box.press("Enter");
      await expect(page.getByRole("region", { name: "Mapped query" })).toContainText("sum:counter");
      await expect(page.getByText("drops the label pod")).toBeVisible();
      await expectAccessible(page);
      await expectNoSidewaysScroll(page);

      await box.fill("sum(");
      await box.press("Enter");
      await expect(page.getByText('invalid parameter "query"')).toBeVisible();
      expect(await product.call("/api/usage/harmed")).toEqual({ queries: [] });
    });
  } finally {
    await sender.stop();
  }
});
