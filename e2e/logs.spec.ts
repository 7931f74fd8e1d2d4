import { once } from "node:events";
import { connect } from "node:net";
import { expect, type Page } from "@playwright/test";
import type { PipelineStatus } from "@/lib/pipeline/status";
import { line, numberedLines } from "@/lib/pipeline/testing/relay";
import type { TestProduct } from "@/lib/testing/product";
import { expectAccessible, expectNoSidewaysScroll, signIn, test } from "./fixtures";

async function sendSyslog(product: TestProduct, text: string): Promise<void> {
  const { components } = await product.call<PipelineStatus>("/api/pipeline/status");
  const port = Number(components[0].listeners![0].address.split(":")[1]);
  await once(connect(port, "127.0.0.1").end(text).resume(), "close");
}

async function replaceEditorText(page: Page, text: string): Promise<void> {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate((pasted) => navigator.clipboard.writeText(pasted), text);
  await page.locator(".view-lines").click();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.press("ControlOrMeta+V");
}

test("the live tail follows, filters, pauses and explains a line", async ({ page, product }) => {
  await signIn(page, product, "/logs");
  const list = page.getByRole("listbox", { name: "Log lines" });
  const rows = list.getByRole("option");
  const rate = page.getByRole("region", { name: "Rate" });
  await expect(page.getByText("No syslog has arrived yet")).toBeVisible();

  await test.step("lines arrive as text", async () => {
    await sendSyslog(
      product,
      `${line("<img src=x> fine")}<11>Sep  3 08:00:00 db pg[7]: Disk full\nno RFC\n`,
    );
    await expect(rows).toHaveText([/INFO.*<img src=x> fine/, /ERROR.*Disk full/, /no RFC/]);
    await expectAccessible(page);
    await expectNoSidewaysScroll(page);
  });

  await test.step("filters work on the server, and live in the URL", async () => {
    await page.getByRole("searchbox").fill("disk");
    await page.getByRole("button", { name: "Error" }).click();
    await expect(page).toHaveURL(/text=disk&level=error/);
    await page.reload();
    await expect(rows).toHaveCount(1);
    await expect(list.locator("mark")).toHaveText("Disk");
    await expect(rate).toContainText("Matching lines");
    await expect(rate.locator(".recharts-bar-rectangle path")).toHaveCount(1);
    await page.goto(`${product.webUrl}/logs`);
    await expect(rows).toHaveCount(3);
    await expect(rate).toContainText("All lines");
    await expect(rate.locator(".recharts-bar-rectangle path")).toHaveCount(2);
  });

  await test.step("the keyboard opens a line's details", async () => {
    const drawer = page.getByRole("dialog");
    await list.press("ArrowUp");
    await list.press("Enter");
    await expect(drawer).toContainText("It starts with no priority");
    await page.keyboard.press("Escape");
    await rows.first().click();
    await expectAccessible(page);
    await drawer.getByRole("button", { name: "Show only app_name shop" }).click();
    await expect(rows).toHaveText([/fine/]);
  });

  await test.step("scrolling up pauses it, and resuming leaves no gap", async () => {
    await sendSyslog(product, numberedLines(5000));
    await expect(rows.last()).toContainText("4999");
    await list.hover();
    await page.mouse.wheel(0, -500);
    await expect(page.getByText("Paused")).toBeVisible();
    await sendSyslog(product, numberedLines(7, 5000));
    await page.getByRole("button", { name: "7 new lines" }).click();
    await expect(rows.last()).toContainText("5006");
    await expect(page.getByText("5,008 lines")).toBeVisible();
  });

  await test.step("it says what it missed", async () => {
    await page.getByRole("button", { name: "Clear" }).click();
    await expect(page.getByText("Waiting for new lines")).toBeVisible();
    await sendSyslog(product, "<14>another app\n".repeat(400_000));
    await expect(rows.first()).toContainText("went by too fast to show");
    await page.reload();
    await expect(rate).toContainText("Not counted");
  });
});

test("the pipeline is checked as it is typed, saved, and not lost to a rival", async ({
  page,
  product,
}) => {
  await signIn(page, product, "/pipeline");
  const editor = page.locator(".view-lines");
  const save = page.getByRole("button", { name: "Save and run" });
  const source = (label: string, argument = "address") =>
    `loki.source.syslog "${label}" {\n  listener { ${argument} = "127.0.0.1:0" }\n  forward_to = []\n}\n`;

  await test.step("components show their health and counters", async () => {
    await sendSyslog(product, numberedLines(1234));
    await expect(page.getByRole("listitem", { name: "loki.source.syslog.default" })).toContainText(
      /Healthy.*1,234.*127\.0\.0\.1/,
    );
    await expect(editor).toContainText("loki.relabel");
    await expectAccessible(page);
    await expectNoSidewaysScroll(page);
  });

  await test.step("a mistake is marked in place, and cannot be saved", async () => {
    await replaceEditorText(page, source("mine", "adress"));
    await expect(page.getByRole("list", { name: "Problems" })).toContainText(
      /2:14.*did you mean address/,
    );
    await expect(page.locator(".squiggly-error")).toHaveCount(1);
    await expect(save).toBeDisabled();
  });

  await test.step("a good one runs", async () => {
    await replaceEditorText(page, source("mine"));
    await save.click();
    await expect(page.getByRole("listitem", { name: "loki.source.syslog.mine" })).toContainText(
      "Healthy",
    );
    await expect(page.getByText("Unsaved")).toBeHidden();
  });

  await test.step("names are completed", async () => {
    await editor.click();
    await page.keyboard.press("ControlOrMeta+End");
    await page.keyboard.type("loki.rel");
    await expect(page.locator(".suggest-widget")).toContainText("loki.relabel");
    await page.keyboard.press("Enter");
    await expect(editor).toContainText(/loki.relabel\s"default"/);
  });

  await test.step("someone else's save is shown beside the edit", async () => {
    await product.call("/api/pipeline", { method: "PUT", body: source("theirs") });
    await expect(page.getByText("saved version 2 while you were editing")).toBeVisible();
    await page.getByRole("button", { name: "Save over version 2" }).click();
    await expect(page.getByRole("listitem", { name: "loki.relabel.default" })).toBeVisible();
  });

  await test.step("an earlier version can be brought back", async () => {
    await expect(page.getByText("Unsaved")).toBeHidden();
    await page.getByLabel("Load an earlier version").selectOption("0");
    await save.click();
    await expect(page.getByRole("listitem", { name: "loki.source.syslog.default" })).toBeVisible();
  });
});
