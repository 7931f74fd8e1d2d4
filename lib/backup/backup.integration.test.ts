import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createClient } from "@libsql/client";
import { expect, onTestFinished, test, vi } from "vitest";
import { sqliteUrl } from "@/lib/db/location";
import { scratchFolder } from "@/lib/journal/testing/scratch-folder";
import { launch, startProduct } from "@/lib/testing/product";
import { requestCounter } from "@/lib/testing/sample-series";

const RULES = [{ metric: "gone", drop: true }];

async function backup(verb: string, folder: string, dataFolder: string) {
  const { closed, output } = launch(["backup", verb, folder, "--data-dir", dataFolder]);
  return [await closed, output.stderr];
}

const countOf = async (product, metric: string) =>
  (await product.call(`/api/v1/query?query=count(${metric})`)).data.result[0]?.value[1];

test("a backup that is made under load opens as an installation, and a newer one is refused unharmed", async () => {
  const [folder, dataDir] = [join(scratchFolder(), "backup"), join(scratchFolder(), "data")];
  const product = await startProduct();
  onTestFinished(() => product.stop());
  await product.setRules(RULES);
  await product.write({ series: requestCounter("kept") });
  await vi.waitUntil(async () => (await countOf(product, "kept")) === "120", { timeout: 30_000 });

  const load = setInterval(() => void product.write({ series: requestCounter("busy") }), 20);
  expect(
    await backup("create", folder, product.dataFolder).finally(() => clearInterval(load)),
  ).toEqual([0, ""]);
  expect(await backup("create", folder, product.dataFolder)).toEqual([
    1,
    expect.stringContaining("not empty"),
  ]);
  expect(await backup("restore", folder, product.dataFolder)).toEqual([
    1,
    expect.stringContaining("another Metricfold is using it"),
  ]);

  expect(await backup("restore", folder, dataDir)).toEqual([0, ""]);
  const restored = await startProduct({ settings: { dataDir, adminKey: "" } });
  onTestFinished(() => restored.stop());
  expect([await restored.call("/aggregations/rules"), await countOf(restored, "kept")]).toEqual([
    RULES,
    "120",
  ]);
  await restored.halt();
  expect(await backup("restore", folder, dataDir)).toEqual([1, expect.stringContaining("exists")]);

  const checkpoints = join(dataDir, "aggregation", "checkpoints");
  const checkpoint = join(checkpoints, readdirSync(checkpoints).sort().at(-1));
  const fromTheFuture = readFileSync(checkpoint).fill(9, 4, 5);
  writeFileSync(checkpoint, fromTheFuture);
  await expect(restored.start()).rejects.toThrow(/newer/);
  expect(readFileSync(checkpoint)).toEqual(fromTheFuture);

  const client = createClient({ url: sqliteUrl(join(dataDir, "metricfold.db")) });
  await client
    .execute("INSERT INTO _migrations VALUES ('9999_future', '')")
    .finally(() => client.close());
  await expect(restored.start()).rejects.toThrow("another version");
});
