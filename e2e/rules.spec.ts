import { expect, type Page } from "@playwright/test";
import type { Rule } from "@/lib/rules/rule";
import type { TestProduct } from "@/lib/testing/product";
import { requestCounter } from "@/lib/testing/sample-series";
import { signIn, test } from "./fixtures";

async function recommendRules(product: TestProduct): Promise<void> {
  await product.write({
    series: [...requestCounter("first_total"), ...requestCounter("second_total")],
  });
  await product.call("/api/v1/query?query=sum(rate(first_total[5m]))");
  await product.call("/aggregations/recommendations/run", { method: "POST" });
}

async function ruledMetrics(product: TestProduct): Promise<string[]> {
  return (await product.call<Rule[]>("/aggregations/rules")).map(({ metric }) => metric);
}

async function replaceEditorText(page: Page, text: string): Promise<void> {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate((pasted) => navigator.clipboard.writeText(pasted), text);
  await page.locator(".editor.modified .view-lines[role=presentation]").click();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.press("ControlOrMeta+V");
}

test("all recommendations are applied at once, and undone", async ({ page, product }) => {
  await recommendRules(product);
  await signIn(page, product, "/recommendations");

  await page.getByRole("button", { name: "Apply all 2" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Apply" }).click();
  await expect.poll(() => ruledMetrics(product)).toEqual(["first_total", "second_total"]);

  await page.getByRole("button", { name: "Undo" }).click();
  await expect(page.getByRole("row", { name: "first_total" })).toBeVisible();
  await expect.poll(() => ruledMetrics(product)).toEqual([]);
});

test("the diff editor saves the recommended rules, explains a mistake and loses no edit", async ({
  page,
  product,
}) => {
  await recommendRules(product);
  await signIn(page, product, "/rules");
  const save = page.getByRole("button", { name: "Save rules" });
  await expect(page.locator(".editor.modified")).toContainText("second_total");
  await save.click();
  await expect(page.getByRole("row", { name: "second_total" })).toContainText(/120\s*1/);
  await expect(page.getByText("The rules are saved and in force.", { exact: true })).toBeVisible();

  await replaceEditorText(page, '[{"metric": "mine", "drop": true, "drop_label": []}]');
  await expect(page.locator(".squiggly-error")).toBeVisible();
  await save.click();
  await expect(page.getByText('did you mean "drop_labels"?')).toBeVisible();

  await replaceEditorText(page, '[{"metric": "mine", "drop": true}]');
  await product.setRules([{ metric: "theirs", drop: true }]);
  await save.click();
  await expect(page.getByText("Someone else saved first")).toBeVisible();
  await expect(page.locator(".editor.original")).toContainText("theirs");
  expect(await ruledMetrics(product)).toEqual(["theirs"]);

  await save.click();
  await expect.poll(() => ruledMetrics(product)).toEqual(["mine"]);
});
