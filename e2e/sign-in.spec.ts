import { expect } from "@playwright/test";
import { TEST_KEY } from "@/lib/testing/product";
import { requestCounter } from "@/lib/testing/sample-series";
import { expectAccessible, signIn, stat, test } from "./fixtures";

test("a visitor signs in with a key, lands where they were going, and signs out", async ({
  page,
  product,
}) => {
  await page.goto(`${product.webUrl}/recommendations?view=other`);
  await page.getByLabel("Key").fill("wrong");
  await page.getByRole("button", { name: "Sign in" }).click();
  await expect(page.getByText("invalid authentication credentials")).toBeVisible();
  await expectAccessible(page);

  await page.getByLabel("Key").fill(TEST_KEY);
  await page.keyboard.press("Enter");
  await expect(page.getByRole("radio", { name: "Left alone" })).toBeChecked();
  expect(await page.evaluate(() => document.cookie)).toBe("");

  await page.getByRole("button", { name: "Sign out" }).click();
  await expect(page.getByLabel("Key")).toBeVisible();
  await page.goto(`${product.webUrl}/rules`);
  await expect(page.getByRole("heading", { name: "Sign in to Metricfold" })).toBeVisible();
});

test("a new installation shows the set-up guide until the first sample arrives", async ({
  page,
  product,
}) => {
  await signIn(page, product);
  await expect(page.getByText(`url: ${product.writeUrl}`)).toBeVisible();

  await product.write({ series: requestCounter("requests_total") });
  await expect(stat(page, "Series received")).toHaveText("120");
  await expectAccessible(page);

  await page.getByRole("button", { name: "Use the dark theme" }).click();
  await page.reload();
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
  await expect(stat(page, "Series received")).toHaveText("120");
  await expectAccessible(page);

  await page.getByRole("link", { name: "Recommendations" }).click();
  await expect(page.getByText("No dashboard, alert or query is known yet")).toBeVisible();
});
