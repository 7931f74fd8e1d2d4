import { expect, type Locator } from "@playwright/test";
import { SAMPLE_FILES } from "@/lib/testing/sample-files";
import { confirm, expectAccessible, signIn, test } from "./fixtures";

type Name = keyof typeof SAMPLE_FILES;

/** Everything at once: big-endian UTF-16 with a mark, CRLF, blank lines, a comment and commas. */
function savedBadly(name: Name): Buffer {
  const clean = SAMPLE_FILES[name];
  const text = name.endsWith(".json") ? `// why\n${clean.replace(/\n *[\]}]/g, ",$&")}` : clean;
  return Buffer.from(`\uFEFF\n${text}\n`.replaceAll("\n", "\r\n"), "utf16le").swap16();
}

function choose(place: Locator, name: string, buffer: Buffer): Promise<void> {
  const file = { name: `東京-${name}`, mimeType: "text/plain", buffer };
  return place.locator("input[type=file]").setInputFiles(file);
}

test("every page reads a file as people save it", async ({ page, product }) => {
  const main = page.getByRole("main");
  const upload = (name: Name) => choose(main, name, savedBadly(name));
  const contentOf = (name: Name) => JSON.parse(SAMPLE_FILES[name]);

  await test.step("segments", async () => {
    await product.setRules([{ metric: "m", drop_labels: ["pod"], aggregations: ["sum"] }]);
    await signIn(page, product, "/segments");
    await expect(page.getByText("Every series is in the default segment")).toBeVisible();
    await choose(main, "old.json", Buffer.from(SAMPLE_FILES["segment.json"], "latin1"));
    await expect(page.getByText(/^東京-old.json: line 2, .* save the file as UTF-8/)).toBeVisible();
    await upload("segment.json");
    await expect(page.getByRole("list", { name: "To import" })).toContainText("Zürich 東京");
    await expect(page.getByRole("dialog")).toContainText("default segment's 1 aggregation rule");
    await expectAccessible(page);
    await confirm(page, "Import");
    await page.getByRole("link", { name: "Zürich 東京" }).click();
    expect(await product.call("/aggregations/rules/segments")).toMatchObject([
      contentOf("segment.json"),
    ]);
  });

  await test.step("exemptions", async () => {
    await expect(page.getByText("Nothing is exempt")).toBeVisible();
    await upload("exemption.json");
    await confirm(page, "Import");
    await expect(page.getByRole("table", { name: "Exemptions" })).toBeVisible();
    await upload("exemption.json");
    await expect(page.getByText(/^The segment already has every exemption in/)).toBeVisible();
    expect(await product.call("/recommendations/exemptions?segment=Zürich 東京")).toMatchObject({
      result: [contentOf("exemption.json")],
    });
  });

  await test.step("rules", async () => {
    await product.setRules([]);
    await page.goto(`${product.webUrl}/rules`);
    await expect(page.locator(".editor.modified")).toBeVisible();
    await upload("rules.json");
    await page.getByRole("button", { name: "Save rules" }).click();
    await confirm(page, "Save");
    await expect.poll(() => product.call("/aggregations/rules")).toEqual(contentOf("rules.json"));
  });

  await test.step("dashboards, rule files and query logs", async () => {
    await page.goto(`${product.webUrl}/usage`);
    await expect(page.getByText("Every query is understood")).toBeVisible();
    for (const name of ["dashboard.json", "alerts.yml", "prometheus.log", "mimir.log"] as const) {
      const request = { method: "POST", body: SAMPLE_FILES[name] };
      const clean = await product.call<{ queries: number }>("/api/usage/import?name=x", request);
      await upload(name);
      await expect(page.getByRole("list", { name: "Imported files" })).toHaveText(
        new RegExp(`^東京-${name}: ${clean.queries} quer(y|ies)$`),
      );
    }
  });

  await test.step("the pipeline", async () => {
    await page.goto(`${product.webUrl}/pipeline`);
    await expect(page.locator(".monaco-editor")).toBeVisible();
    await upload("pipeline.alloy");
    await page.getByRole("button", { name: "Save and run" }).click();
    await expect
      .poll(() => product.call("/api/pipeline"))
      .toMatchObject({ text: `\n${SAMPLE_FILES["pipeline.alloy"]}\n` });
  });
});
