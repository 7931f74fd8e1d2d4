import { expect } from "@playwright/test";
import { requestCounter } from "@/lib/testing/sample-series";
import { confirm, expectAccessible, expectNoSidewaysScroll, signIn, test } from "./fixtures";

const CONFIG = "/aggregations/recommendations/config";

test("keys, labels to keep, auto-apply and the price are set", async ({ page, product }) => {
  await product.write({ series: requestCounter("orders_total") });
  const shop = { name: "shop", selector: '{team="shop"}' };
  await product.call("/aggregations/rules/segments", { json: shop });
  await signIn(page, product, "/settings");

  await test.step("a team's key is shown once, works in its segment alone, and is revoked", async () => {
    await page.getByRole("button", { name: "New key" }).click();
    await expect(page.getByLabel("Name")).toBeFocused();
    await page.keyboard.type("admin");
    await page.getByLabel(/^Editor/).check();
    await page.getByRole("checkbox", { name: "shop" }).check();
    await page.getByRole("radio", { name: "30 days" }).click();
    await confirm(page, "Create key");
    await expect(page.getByRole("dialog").getByRole("alert")).toContainText("is taken");
    await expectAccessible(page);
    await page.getByLabel("Name").fill("<b>shop</b>");
    await page.keyboard.press("Enter");
    const key = await page.getByRole("dialog").getByText(/^mf_/).innerText();
    await confirm(page, "Done");
    await expect(page.getByRole("button", { name: "New key" })).toBeFocused();
    await expect(page.getByRole("row", { name: "<b>shop</b> Editor shop" })).not.toContainText(
      "Never",
    );

    const headers = { authorization: `Bearer 1:${key}` };
    const clear = async (segment: string) =>
      (await product.request(`/aggregations/rules?segment=${segment}`, { json: [], headers }))
        .status;
    expect([await clear("shop"), await clear("default")]).toEqual([200, 403]);
    await page.getByRole("button", { name: "Revoke <b>shop</b>" }).click();
    await confirm(page, "Revoke");
    await expect(page.getByRole("row", { name: "<b>shop</b>" })).toBeHidden();
    await expect.poll(() => clear("shop")).toBe(401);
  });

  await test.step("labels and auto-apply share the config without undoing each other", async () => {
    await page.getByLabel("Label", { exact: true }).fill("cluster, zone");
    await page.keyboard.press("Enter");
    await page.getByRole("button", { name: "Stop keeping zone" }).click();
    await expect(page.getByRole("list", { name: "Kept labels" })).toHaveText("cluster");

    const mode = (segment: string, name: string) =>
      page.getByLabel(`Auto-apply for ${segment}`).getByRole("radio", { name });
    for (const segment of ["default", "shop"]) {
      await mode(segment, "No increase").click();
      await confirm(page, "Turn on");
      await expect(mode(segment, "No increase")).toBeChecked();
    }
    await expect(page.getByText(/^No usage is known/)).toBeVisible();
    const auto_apply = { enabled: true, gate: { policy: "no-increase" } };
    expect(await product.call(CONFIG)).toEqual({ keep_labels: ["cluster"], auto_apply });
    expect(await product.call("/aggregations/rules/segments")).toMatchObject([
      { ...shop, auto_apply },
    ]);
    await mode("shop", "Off").click();
    await expect(mode("shop", "Off")).toBeChecked();
  });

  await test.step("the price is kept", async () => {
    await page.getByLabel("Per 1,000 series a month").fill("12.5");
    await page.getByLabel("Currency").fill("eur");
    await page.keyboard.press("Enter");
    await expect(page.getByText("Saved the price.", { exact: true })).toBeVisible();
    await page.reload();
    await expect(page.getByText("The 120 series stored now cost €1.50 a month.")).toBeVisible();
    await expectAccessible(page);
    await expectNoSidewaysScroll(page);
  });

  await test.step("a viewer is told who manages keys", async () => {
    const key = await product.createKey({ name: "viewer", role: "Viewer" });
    await page.request.post(`${product.webUrl}/api/session`, { data: { key } });
    await page.reload();
    await expect(page.getByText("Only an admin manages keys")).toBeVisible();
  });
});
