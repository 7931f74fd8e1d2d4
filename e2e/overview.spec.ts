import { expect } from "@playwright/test";
import { requestCounter } from "@/lib/testing/sample-series";
import { expectAccessible, expectNoSidewaysScroll, signIn, stat, test } from "./fixtures";

test("the set-up guide gives way to the figures, in series and in money", async ({
  page,
  product,
}) => {
  await page.emulateMedia({ colorScheme: "dark" });
  await product.call("/api/price", {
    method: "PUT",
    json: { perThousandSeries: 100, currency: "EUR" },
  });
  await product.setRules([
    { metric: "cut_total", drop_labels: ["pod"], aggregations: ["sum:counter"] },
  ]);
  await signIn(page, product);
  await expect(page.getByText(`url: ${product.writeUrl}`)).toBeVisible();
  await expectAccessible(page);
  await expectNoSidewaysScroll(page);

  await product.write({ series: requestCounter("cut_total") });
  await expect(stat(page, "Saved so far")).toHaveText("117");
  await expect(page.getByRole("group", { name: "Saved so far" })).toContainText("€11.70 a month");
  await expectAccessible(page);
  await expectNoSidewaysScroll(page);
});
