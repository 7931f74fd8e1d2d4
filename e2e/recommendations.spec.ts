import { expect } from "@playwright/test";
import { confirm, expectAccessible, expectNoSidewaysScroll, signIn, test } from "./fixtures";
import { recommendRules, ruledMetrics } from "./seed";

test("recommendations are selected, applied, undone and exempted", async ({ page, product }) => {
  await recommendRules(product, ["first_total", "second_total", "third_total"]);
  await signIn(page, product, "/recommendations");
  const drawer = page.getByRole("dialog", { name: "first_total", exact: true });

  await test.step("the URL holds the filter and the selection", async () => {
    await page.getByLabel("Filter").selectOption("unused");
    await page.getByLabel("Select all").check();
    await page.getByLabel("Select third_total").uncheck();
    await page.reload();
    await expect(page.getByLabel("Select second_total")).toBeChecked();
    await expect(page.getByRole("row", { name: "first_total" })).toBeHidden();
    await expectNoSidewaysScroll(page);
  });

  await test.step("a selection is applied and undone", async () => {
    await page.getByRole("button", { name: "Apply 1 selected" }).click();
    await expect(page.getByRole("dialog")).toContainText("This breaks none of 1 known query");
    await expectAccessible(page);
    await confirm(page, "Apply");
    await expect.poll(() => ruledMetrics(product)).toEqual(["second_total"]);
    await page.getByRole("button", { name: "Undo" }).click();
    await expect.poll(() => ruledMetrics(product)).toEqual([]);
  });

  await test.step("the drawer, opened by keyboard, shows what holds a label", async () => {
    await page.getByLabel("Filter").selectOption("");
    await page.getByRole("button", { name: "first_total" }).press("Enter");
    await drawer.getByText("held by 1 query").click();
    await expect(drawer.getByRole("list", { name: "Labels" })).toContainText(
      /costs 2 series.*Shop › Errors/,
    );
    await expectAccessible(page);
  });

  await test.step("an exempt metric says why it is left alone", async () => {
    await confirm(page, "Exempt");
    await page.getByLabel("Reason").fill("Needed in incidents");
    await confirm(page, "Exempt");
    await expect(drawer).toContainText("An exemption turns recommendations off");
    await confirm(page, "Close");
    await page.getByRole("radio", { name: "Left alone" }).click();
    await expect(page.getByRole("row", { name: "first_total" })).toContainText("An exemption");
  });

  await test.step("all the rest are applied at once", async () => {
    await page.getByRole("radio", { name: "To apply" }).click();
    await page.getByRole("button", { name: "Apply all 2" }).click();
    await confirm(page, "Apply");
    await expect.poll(() => ruledMetrics(product)).toEqual(["second_total", "third_total"]);
  });
});
