import pino from "pino";
import { afterEach, beforeEach, expect, it } from "vitest";
import { createScratchDatabase } from "@/lib/db/testing/scratch-database";
import { HOUR_MS } from "@/lib/time/duration";
import { importUsage } from "@/lib/usage/import";
import { saveSightings } from "@/lib/usage/sighting-store";
import { saveConfig } from "./config";
import { parseExemption } from "./exemption";
import { SegmentExemptions } from "./exemption-store";
import { readInputs } from "./inputs";
import { RecommendationScheduler } from "./scheduler";
import { saveVerdicts } from "./verdict-store";

let scratch;
let world;
let scheduler;

beforeEach(async () => {
  scratch = await createScratchDatabase();
  world = { nowMs: 0, planVersion: 1, series: 100, runs: 0, isFailing: false };
  scheduler = new RecommendationScheduler({
    db: scratch.db,
    clock: () => world.nowMs,
    logger: pino({ enabled: false }),
    planVersion: () => world.planVersion,
    activeSeries: async () => world.series,
    async run() {
      world.runs++;
      if (world.isFailing) throw new Error("the worker is down");
      const { nowMs, planVersion, series } = world;
      const run = {
        finishedAtMs: nowMs,
        planVersion,
        inputsVersion: (await readInputs(scratch.db, nowMs)).version,
        usageCount: 0,
        metricCount: 1,
        seriesCount: series,
      };
      await saveVerdicts(scratch.db, run, []);
      return run;
    },
  });
});
afterEach(() => scratch.dispose());

it("is first due once there are series", async () => {
  expect(await scheduler.isDue()).toBe(true);
  world.series = 0;
  expect(await scheduler.isDue()).toBe(false);
});

it.each([
  ["a change of rules", () => world.planVersion++],
  ["12 hours", () => (world.nowMs += 12 * HOUR_MS)],
  ["many more series", () => (world.series *= 2)],
  ["a new query", () => saveSightings(scratch.db, [{ query: "up", count: 1 }], world.nowMs)],
  ["an import", () => importUsage(scratch.db, "a", Buffer.from("rules: [{expr: up}]"))],
  [
    "a label to keep",
    () => saveConfig(scratch.db, { keep_labels: ["pod"] }, { author: "ada", atMs: 0 }),
  ],
])("is due again after %s", async (_name, change) => {
  await scheduler.runNow();
  expect(await scheduler.isDue()).toBe(false);
  await change();
  expect(await scheduler.isDue()).toBe(true);
});

it("is due when an exemption expires", async () => {
  const exemption = parseExemption({ metric: "up", active_interval: "1h" });
  await new SegmentExemptions(scratch.db, "default").create([exemption], {
    author: "ada",
    atMs: world.nowMs,
  });
  await scheduler.runNow();
  world.nowMs += HOUR_MS - 1;
  expect(await scheduler.isDue()).toBe(false);
  world.nowMs += 1;
  expect(await scheduler.isDue()).toBe(true);
});

it("shares a run among those who wait for it, and outlives a failure", async () => {
  world.isFailing = true;
  await expect(scheduler.runNow()).rejects.toThrow("the worker is down");
  world.isFailing = false;
  await Promise.all([scheduler.runNow(), scheduler.runNow()]);
  expect(world.runs).toBe(2);
});
