import { expect, onTestFinished, test } from "vitest";
import { createScratchDatabase } from "@/lib/db/testing/scratch-database";
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import { SeriesHistory } from "./series-history";

const START_MS = 1000 * DAY_MS;
const CENSUS = {
  segments: [
    { segmentId: "default", received: 100, stored: 10 },
    { segmentId: "shop", received: 50, stored: 50 },
  ],
  rules: [{ segmentId: "default", metric: "m", received: 95, stored: 5, nativeHistograms: 0 }],
};

test("counts are summed over segments, read at a step that suits the range, and thinned with age", async () => {
  const { db, dispose } = await createScratchDatabase();
  onTestFinished(dispose);
  const history = new SeriesHistory(db);
  const nowMs = START_MS + 2 * MINUTE_MS;
  for (let atMs = START_MS; atMs < nowMs; atMs += 5 * SECOND_MS) await history.record(CENSUS, atMs);
  const read = async (rangeMs: number, filter = {}) =>
    (await history.read({ nowMs, rangeMs, ...filter })).points;

  expect(await read(HOUR_MS)).toHaveLength(24);
  expect(await read(DAY_MS)).toEqual([
    { atMs: START_MS, received: 150, stored: 60 },
    { atMs: START_MS + MINUTE_MS, received: 150, stored: 60 },
  ]);
  expect(await read(7 * DAY_MS, { segmentId: "shop" })).toMatchObject([{ received: 50 }]);
  expect(await read(HOUR_MS, { metric: "m" })).toMatchObject([{ received: 95, stored: 5 }]);

  await history.record(CENSUS, START_MS + 2 * HOUR_MS);
  expect(await db.segmentSample.count()).toBe(3 * CENSUS.segments.length);
});
