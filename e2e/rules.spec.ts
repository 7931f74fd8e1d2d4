import { readFile } from "node:fs/promises";
import { expect, type Page } from "@playwright/test";
import { confirm, expectAccessible, expectNoSidewaysScroll, signIn, test } from "./fixtures";
import { recommendRules, ruledMetrics } from "./seed";

async function replaceEditorText(page: Page, text: string): Promise<void> {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate((pasted) => navigator.clipboard.writeText(pasted), text);
  await page.locator(".editor.modified .view-lines[role=presentation]").click();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.press("ControlOrMeta+V");
}

/** Monaco's next diff waits in `window.heldDiffs` until the test lets it through. */
function holdNextDiff(): void {
  const post = Worker.prototype.postMessage;
  const heldDiffs: Array<() => void> = [];
  Object.assign(window, { heldDiffs });
  Worker.prototype.postMessage = function (this: Worker, message: { method?: string }) {
    if (message.method !== "$computeDiff") return post.call(this, message);
    // The worker answers at once, on the text of this moment. The page hears of it later.
    const { onmessage } = this;
    this.onmessage = (event) => {
      if (!event.data.res?.changes) return onmessage?.call(this, event);
      this.onmessage = onmessage;
      Worker.prototype.postMessage = post;
      heldDiffs.push(() => onmessage?.call(this, event));
    };
    post.call(this, message);
  };
}

test("the diff editor takes single changes, explains a mistake and loses no edit", async ({
  page,
  product,
}) => {
  await recommendRules(product, ["first_total", "second_total"]);
  await signIn(page, product, "/rules");
  const save = page.getByRole("button", { name: "Save rules" });
  const editor = page.locator(".editor.modified");

  await test.step("one recommended change is left, and the other saved", async () => {
    await expect(editor).toContainText("first_total");
    await page.getByRole("checkbox", { name: "first_total" }).uncheck();
    await expect(editor).not.toContainText("first_total");
    await expectAccessible(page);
    await save.click();
    await confirm(page, "Save");
    await expect(page.getByRole("row", { name: /second_total.*drops/ })).toContainText(/120\s*1/);
    expect(await ruledMetrics(product)).toEqual(["second_total"]);
    await expectNoSidewaysScroll(page);
  });

  await test.step("the names of metrics and labels are completed", async () => {
    await replaceEditorText(page, '[{"metric": "fir"}]');
    for (let step = 0; step < 3; step++) await page.keyboard.press("ArrowLeft");
    await page.keyboard.press("Control+Space");
    await page.locator(".suggest-widget").getByText("first_total").click();
    await page.keyboard.insertText(', "drop_labels": [');
    await page.keyboard.press("Control+Space");
    await expect(page.locator(".suggest-widget")).toContainText(/code.*pod/);
    await page.keyboard.press("Escape");
  });

  await test.step("a diff of lines that have gone since throws nothing", async () => {
    await page.evaluate(holdNextDiff);
    await replaceEditorText(page, `[${"\n".repeat(40)}"long"]`);
    await expect.poll(() => page.evaluate("heldDiffs.length")).toBe(1);
    await replaceEditorText(page, '["short"]');
    await expect(editor).toContainText("short");
    await page.evaluate("heldDiffs.pop()()");
    await expect(editor.locator(".line-insert")).toHaveCount(1);
  });

  await test.step("a mistake is marked and explained", async () => {
    await replaceEditorText(page, '[{"metric": "mine", "drop": true, "drop_label": []}]');
    await expect(page.locator(".squiggly-error")).toBeVisible();
    await save.click();
    await expect(page.getByText('did you mean "drop_labels"?')).toBeVisible();
    await confirm(page, "Cancel");
  });

  await test.step("somebody else's change is shown and merged", async () => {
    await replaceEditorText(page, '[{"metric": "mine", "drop": true}]');
    await save.click();
    await product.setRules([{ metric: "theirs", drop: true }]);
    await confirm(page, "Save");
    await expect(page.getByRole("list", { name: "Their change" })).toContainText("theirs");
    expect(await ruledMetrics(product)).toEqual(["theirs"]);

    await page.getByRole("button", { name: "Merge their change" }).click();
    await save.click();
    await confirm(page, "Save");
    await expect.poll(() => ruledMetrics(product)).toEqual(["mine", "theirs"]);
  });
});

test("a rule from the form breaks a panel only on purpose, and rules come and go as files", async ({
  page,
  product,
}) => {
  await recommendRules(product, ["first_total"]);
  await signIn(page, product, "/rules");

  await test.step("the form says what is missing", async () => {
    await page.getByRole("button", { name: "New rule" }).click();
    await page.getByLabel("Metric", { exact: true }).fill("first_total");
    await page.getByRole("checkbox", { name: "code" }).check();
    await confirm(page, "Review");
    await expect(page.getByRole("dialog")).toContainText("aggregations is missing");
    await expectAccessible(page);
  });

  await test.step("breaking a panel takes a confirmation", async () => {
    await page.getByRole("checkbox", { name: "sum:counter" }).check();
    await confirm(page, "Review");
    const broken = page.getByRole("list", { name: "Queries that break" });
    await expect(broken).toContainText(/Shop › Errors.*the label code/);
    await expect(page.getByRole("button", { name: "Save", exact: true })).toBeDisabled();
    await page.getByLabel("I accept that this breaks 1 query").check();
    await confirm(page, "Save");
    await expect(page.getByRole("row", { name: /first_total.*drops/ })).toContainText(/120\s*40/);
  });

  await test.step("an export, changed and saved as UTF-16, is imported", async () => {
    const download = page.waitForEvent("download");
    await page.getByRole("button", { name: "Export" }).click();
    const text = await readFile(await (await download).path(), "utf8");
    const buffer = Buffer.from(`\uFEFF${text.replace('"code"', '"pod"')}`, "utf16le");
    await page
      .locator("input[type=file]")
      .setInputFiles({ name: "rules.json", mimeType: "application/json", buffer });
    await page.getByRole("button", { name: "Save rules" }).click();
    await expect(page.getByRole("dialog")).toContainText("It mends 1.");
    await confirm(page, "Save");
    await expect(page.getByRole("row", { name: /first_total.*drops/ })).toContainText(/120\s*3/);
  });

  await test.step("the history shows the difference, and restores a version", async () => {
    const history = page.getByRole("table", { name: "Changes to the rules" });
    await history.getByRole("button").first().click();
    await expect(page.getByRole("dialog")).toContainText("− drop_labels: code+ drop_labels: pod");
    await confirm(page, "Close");

    await history.getByRole("button", { name: "Added the rule" }).click();
    await confirm(page, "Restore this version");
    await page.getByLabel("I accept that this breaks 1 query").check();
    await confirm(page, "Restore");
    await expect(page.getByRole("row", { name: /first_total.*drops/ })).toContainText(/120\s*40/);
  });
});
