import { readdirSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { totalOf } from "@/lib/history/totals";
import type { Recommendations } from "@/lib/serve/recommender";
import { startProduct } from "@/lib/testing/product";

const PATIENCE = { timeout: 90_000, interval: 1000 };

test("the demo yields recommendations, and applying them saves what they said", async () => {
  const product = await startProduct({ settings: { demo: "true" } });
  onTestFinished(() => product.stop());
  expect(readdirSync(product.dataFolder)).toEqual(["demo"]);

  const read = () => product.call<Recommendations>("/api/recommendations");
  await expect
    .poll(async () => (await read()).run?.seriesCount ?? 0, PATIENCE)
    .toBeGreaterThan(45_000);
  const { verdicts } = await read();
  expect(new Set(verdicts.map(({ segmentId }) => segmentId)).size).toBe(4);
  expect(verdicts.map(({ reason }) => reason)).toEqual(
    expect.arrayContaining(["unused", "partly-used", "used-in-rule"]),
  );

  const added = verdicts.filter(({ action }) => action === "add");
  const swaps = added.map(({ segmentId, metric, rule }) => ({ segmentId, metric, to: rule }));
  await product.call("/api/rules/swaps", { json: { swaps } });

  // Pods come and go meanwhile.
  const promised = verdicts.reduce((sum, { series }) => sum + series.storedAfter, 0);
  const stored = async () => totalOf((await product.status()).aggregation!.segments).stored;
  expect(promised).toBeLessThan(20_000);
  await expect.poll(async () => (await stored()) / promised, PATIENCE).toBeCloseTo(1, 1);
  expect(await product.call("/api/logs?app=checkout&limit=1")).toMatchObject({ entries: [{}] });
  expect(product.run.output.stderr).not.toContain('"level":"error"');
});
