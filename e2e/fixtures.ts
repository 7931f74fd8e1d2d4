import { AxeBuilder } from "@axe-core/playwright";
import { test as base, expect, type ConsoleMessage, type Page } from "@playwright/test";
import { startProduct, type TestProduct } from "@/lib/testing/product";

/** Chromium logs every refused request, also those that a test provokes and the page explains. */
const EXPLAINED_REFUSAL = /Failed to load resource.* (400|401|409|412) /;

/** A segment's view may refresh once more between its deletion and the move to the list. */
function isAboutDeletedSegment(message: ConsoleMessage): boolean {
  return message.text().includes(" 404 ") && /[?&]segment=\w/.test(message.location().url);
}

/** Gives each test a product of its own, and fails it if the page errs or leaves our origin. */
export const test = base.extend<{ product: TestProduct }>({
  async product({ page }, use) {
    const product = await startProduct();
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => {
      if (message.type() !== "error" || EXPLAINED_REFUSAL.test(message.text())) return;
      if (!isAboutDeletedSegment(message)) {
        faults.push(`${message.text()} at ${message.location().url}`);
      }
    });
    page.on("request", (request) => {
      if (new URL(request.url()).origin !== product.webUrl) faults.push(request.url());
    });

    await use(product);
    const seen = [...faults];
    await product.stop();
    expect(seen).toEqual([]);
  },
});

export async function signIn(page: Page, product: TestProduct, path = "/"): Promise<void> {
  await page.goto(product.signInUrl.replace("#", `?next=${encodeURIComponent(path)}#`));
  await page.waitForURL(product.webUrl + path);
}

/** Presses a button in the dialog that is on top. */
export async function confirm(page: Page, name: string): Promise<void> {
  await page.getByRole("dialog").last().getByRole("button", { name, exact: true }).click();
}

export async function expectNoSidewaysScroll(page: Page): Promise<void> {
  const size = page.viewportSize()!;
  for (const width of [390, 1920]) {
    await page.setViewportSize({ ...size, width });
    await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  }
  await page.setViewportSize(size);
}

export function stat(page: Page, label: string) {
  return page.getByRole("group", { name: label }).locator("data");
}

export async function expectAccessible(page: Page): Promise<void> {
  const { violations } = await new AxeBuilder({ page }).analyze();
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
}
