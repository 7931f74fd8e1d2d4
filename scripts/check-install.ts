/**
 * `npm run check:install [-- git]`: installs the packed tarball, or this checkout's last commit by
 * its git URL, into an empty folder, and does the main job on the demo there in a browser.
 */
import { deepStrictEqual } from "node:assert";
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, expect as expectAtOnce, type Page } from "@playwright/test";
import { startProduct, type TestProduct } from "@/lib/testing/product";
import { provideBuild } from "./setup/build.js";
import { provideChromium } from "./setup/chromium.js";
import { ROOT, run, step } from "./setup/steps.js";

const PAGES = ["segments", "explore", "usage", "logs", "pipeline", "settings"];
const expect = expectAtOnce.configure({ timeout: 90_000 });

async function install(folder: string, isFromGit: boolean): Promise<void> {
  writeFileSync(join(folder, "package.json"), "{}");
  if (!isFromGit) await run("npm", ["pack", "--pack-destination", folder]);
  const tarball = readdirSync(folder).find((name) => name.endsWith(".tgz"));
  const source = tarball ? `./${tarball}` : `git+${pathToFileURL(ROOT)}`;
  await run("npm", ["install", "--prefer-offline", "--no-audit", source], { cwd: folder });
}

async function doMainJob(page: Page, product: TestProduct): Promise<void> {
  const faults: string[] = [];
  page.on("pageerror", ({ message }) => faults.push(message));
  page.on("response", (response) => response.status() >= 400 && faults.push(response.url()));
  const press = (name: string | RegExp): Promise<void> =>
    page.getByRole("button", { name }).last().click();
  page.setDefaultTimeout(90_000);

  await page.goto(product.signInUrl);
  await page.getByRole("link", { name: "Recommendations" }).click();
  await press(/Apply all \d\d/);
  await expect(page.getByRole("dialog")).toContainText("This breaks none");
  await page.getByRole("dialog").getByRole("button", { name: "Apply" }).click();
  await expect(page.getByRole("dialog")).toBeHidden();
  await page.getByRole("link", { name: "Overview" }).click();
  await expect(page.getByRole("group", { name: "Saved so far" })).toContainText(
    /[1-9]\d% of those/,
  );

  await page.getByRole("link", { name: "Rules" }).click();
  await expect(page.locator(".editor.original")).toContainText("drop_labels");
  for (const name of PAGES) {
    await page.goto(`${product.webUrl}/${name}`);
    await expect(page.getByRole("heading", { level: 1 })).toBeVisible();
    await expect(page.getByRole("status", { name: "Loading" })).toHaveCount(0);
  }
  deepStrictEqual(faults, []);
}

async function check(folder: string, executablePath: string | undefined): Promise<void> {
  const bin = join(folder, "node_modules", ".bin", "metricfold");
  const product = await startProduct({ bin, settings: { demo: "true" } });
  const browser = await chromium.launch({ executablePath });
  try {
    await doMainJob(await browser.newPage(), product);
  } finally {
    await browser.close();
    await product.stop();
  }
}

await provideBuild();
// Next.js links a package there if a route loads it, and npm packs no links.
if (existsSync(join(ROOT, ".next", "node_modules"))) {
  throw new Error(
    "a route imports a package that only the web process should; see .next/node_modules",
  );
}
const executablePath = await provideChromium();
const folder = mkdtempSync(join(tmpdir(), "metricfold-install-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
const isFromGit = process.argv[2] === "git";
await step(`Installing from ${isFromGit ? "git" : "the tarball"}`, () =>
  install(folder, isFromGit),
);
await step("Doing the main job there", () => check(folder, executablePath));
