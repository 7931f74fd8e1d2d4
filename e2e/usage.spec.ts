import { expect } from "@playwright/test";
import { requestCounter } from "@/lib/testing/sample-series";
import { confirm, expectAccessible, expectNoSidewaysScroll, signIn, stat, test } from "./fixtures";

const RULE = {
  metric: "orders_total",
  drop_labels: ["code", "pod"],
  aggregations: ["sum:counter"],
};
const QUERY = "sum by (code) (rate(orders_total[5m]))";

test("files are imported, and a query that a rule hurts is fixed", async ({ page, product }) => {
  // A query meets a rule only once its delay has passed.
  await product.setRules([{ ...RULE, aggregation_interval: "1s", aggregation_delay: "1s" }]);
  await signIn(page, product, "/usage");

  await test.step("dropped files are imported or refused one by one", async () => {
    const panels = [{ title: "<i>Load</i>", targets: [{ expr: "sum(up)" }, { expr: "sum(load" }] }];
    const files = { "hosts.json": JSON.stringify({ title: "Hosts", panels }), "notes.json": "{}" };
    const dataTransfer = await page.evaluateHandle((texts) => {
      const transfer = new DataTransfer();
      for (const [name, text] of Object.entries(texts)) transfer.items.add(new File([text], name));
      return transfer;
    }, files);
    await expect(stat(page, "Queries in sources")).toHaveText("0");
    await page.dispatchEvent("main", "dragenter", { dataTransfer });
    await expect(page.getByText("Drop to import")).toBeVisible();
    await page.dispatchEvent("main", "drop", { dataTransfer });
    await expect(
      page.getByRole("list", { name: "Imported files" }).getByRole("listitem"),
    ).toHaveText(["hosts.json: 2 queries, 1 unparsed", /^notes.json: found neither/]);
    await expect(page.getByRole("row", { name: "hosts.json" })).toContainText("1 unparsed");
    await expect(page.getByRole("list", { name: "Queries that did not parse" })).toContainText(
      "Hosts › <i>Load</i>",
    );
  });

  await test.step("the fix shows its impact, and widens the rule", async () => {
    const fix = page.getByRole("button", { name: `Fix ${QUERY}` });
    await expect(async () => {
      await product.write({ series: requestCounter("orders_total") });
      await product.call(`/api/v1/query?${new URLSearchParams({ query: QUERY })}`);
      await expect(fix).toBeVisible({ timeout: 2000 });
    }).toPass();
    await expectAccessible(page);
    await expectNoSidewaysScroll(page);
    await fix.click();
    await expect(page.getByRole("region", { name: "Series stored" })).toBeVisible();
    await confirm(page, "Fix");
    await expect(stat(page, "Hurt by a rule")).toHaveText("0");
    expect(await product.call("/aggregations/rules")).toMatchObject([{ drop_labels: ["pod"] }]);
  });

  await test.step("the fix for a query that does not parse removes the rule that it may meet", async () => {
    await product.setRules([{ metric: "load", drop: true }]);
    await page.reload();
    await expect(page.getByText("a rule leaves no raw series of load")).toBeVisible();
    await page.getByRole("button", { name: "Fix sum(load" }).click();
    await expect(page.getByRole("dialog")).toContainText("Remove the rule for load?");
    await confirm(page, "Fix");
    await expect(page.getByText("a rule leaves no raw series of load")).toBeHidden();
    expect(await product.call("/aggregations/rules")).toEqual([]);
  });

  await test.step("a chosen file replaces the import of its name, which is then forgotten", async () => {
    const buffer = Buffer.from('\ufeff{"panels": [{"targets": [{"expr": "up"}]}]}', "utf16le");
    await page
      .locator("input[type=file]")
      .setInputFiles({ name: "hosts.json", mimeType: "text/plain", buffer });
    await expect(page.getByText("Every query is understood")).toBeVisible();
    await page.getByRole("button", { name: "Forget hosts.json" }).click();
    await confirm(page, "Forget");
    await expect(stat(page, "Queries in sources")).toHaveText("0");
  });
});
