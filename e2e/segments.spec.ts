import { expect } from "@playwright/test";
import type { StoredExemption } from "@/lib/recommendations/exemption";
import { requestCounter } from "@/lib/testing/sample-series";
import { confirm, expectAccessible, expectNoSidewaysScroll, signIn, stat, test } from "./fixtures";

test("a segment is created, widened, reviewed and deleted", async ({ page, product }) => {
  await product.write({
    series: ["shop", "web.eu"].flatMap((team) => requestCounter("orders_total", { team })),
  });
  const targets = [{ expr: "sum by (code) (rate(orders_total[5m]))" }];
  await product.call("/api/usage/import?name=shop", {
    json: { panels: [{ title: "Orders", targets }] },
  });
  await signIn(page, product, "/segments");
  const dialog = page.getByRole("dialog");

  await test.step("the form counts what a selector matches, and explains one that is wrong", async () => {
    await expect(page.getByText("Every series is in the default segment")).toBeVisible();
    await page.getByRole("button", { name: "New segment" }).click();
    await page.getByLabel("Name").fill("shop");
    await page.getByLabel("Selector").fill('{team=~"sh.*"}');
    await expect(dialog).toContainText("list the values");
    await expect(dialog.getByRole("button", { name: "Create segment" })).toBeDisabled();
    await page.getByLabel("Selector").fill('{team="shop"}');
    await page.getByLabel(/^Fall back/).uncheck();
    await expect(dialog).toContainText("Matches 120 active series");
    await expect(dialog).not.toContainText("get a gap");
    await expectAccessible(page);
    await confirm(page, "Create segment");
  });

  await test.step("a value that no segment owns is given to one", async () => {
    await expect(page.getByRole("row", { name: "web.eu 120" })).toBeVisible();
    await expectAccessible(page);
    await expectNoSidewaysScroll(page);
    await product.setRules([{ metric: "m", drop_labels: ["pod"], aggregations: ["sum"] }]);
    await page.getByLabel("Add web.eu to a segment").selectOption({ label: "shop" });
    await expect(dialog).toContainText("Matches 240 active series");
    await expect(dialog).toContainText("default segment's 1 aggregation rule");
    await confirm(page, "Save");
    await expect(page.getByText("Every value has an owner")).toBeVisible();
  });

  await test.step("its view applies a recommendation, takes an exemption and shows the history", async () => {
    await page.getByRole("link", { name: "shop", exact: true }).click();
    await expect(stat(page, "Series received")).toHaveText("240");
    await page.getByRole("button", { name: "Apply orders_total" }).click();
    await confirm(page, "Apply");
    await expect(page.getByRole("table", { name: "Rules" })).toContainText("orders_total");

    await page.getByRole("button", { name: "New exemption" }).click();
    await dialog.getByLabel("Metric").fill("up");
    await dialog.getByLabel("Labels to keep").fill("pod, zone");
    await dialog.getByLabel("For how long").fill("30d");
    await confirm(page, "Exempt");
    await page.getByRole("button", { name: "Added the exemption for up" }).click();
    await page.reload();
    await expect(dialog).toContainText('["pod","zone"]');
    await page.keyboard.press("Escape");
    await expectAccessible(page);
    await expectNoSidewaysScroll(page);
  });

  await test.step("the exemption is edited in place, and keeps its expiry", async () => {
    const path = "/v1/recommendations/exemptions?segment=shop";
    const [{ id, expires_at }] = (await product.call<{ result: StoredExemption[] }>(path)).result;
    await page.getByRole("button", { name: "Edit the exemption for up" }).click();
    await expect(dialog.getByLabel("Labels to keep")).toHaveValue("pod, zone");
    await dialog.getByLabel("Labels to keep").fill("node");
    await confirm(page, "Save");
    await expect(page.getByRole("table", { name: "Exemptions" })).toContainText("node");
    expect(await product.call(path)).toMatchObject({
      result: [{ id, metric: "up", keep_labels: ["node"], expires_at }],
    });
  });

  await test.step("it is deleted once it is empty, and after a word on the panel that this breaks", async () => {
    await page.getByRole("button", { name: "Delete" }).click();
    await expect(dialog).toContainText("It still has 1 rule and 1 exemption");
    await confirm(page, "Cancel");
    await product.call("/aggregations/rules?segment=shop", {
      json: [],
      headers: { "if-match": "*" },
    });
    await product.setRules([{ metric: "orders_total", drop: true }]);
    await page.getByRole("button", { name: "Remove the exemption for up" }).click();
    await confirm(page, "Remove");
    await expect(page.getByText("Nothing is exempt")).toBeVisible();

    await page.getByRole("button", { name: "Delete" }).click();
    await expect(dialog.getByRole("list", { name: "Queries that break" })).toContainText("Orders");
    await expect(dialog.getByRole("button", { name: "Delete" })).toBeDisabled();
    await page.getByLabel("I accept that this breaks 1 query").check();
    await confirm(page, "Delete");
    await expect(page.getByText("Every series is in the default segment")).toBeVisible();
  });

  await test.step("an old link to it says that it is gone", async () => {
    await page.goto(`${product.webUrl}/recommendations?segment=shop`);
    const notice = page.getByText('There is no segment "shop". Choose another.');
    await expect(notice).toBeVisible();
    await page.getByLabel("Segment", { exact: true }).selectOption("");
    await expect(notice).toBeHidden();
  });
});
