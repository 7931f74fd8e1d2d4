import { expect, test } from "vitest";
import { Fleet } from "./fleet";
import { Target } from "./target";

test("the company has about 50,000 series, each scraped in exactly one share", () => {
  const fleet = new Fleet();
  const series = [0, 1, 2].flatMap((share) => fleet.scrape(0, share, 3));
  expect(series.length / 50_000).toBeCloseTo(1, 1);
  expect(new Set(series.map(({ labels }) => JSON.stringify(labels))).size).toBe(series.length);
});

test("a histogram's buckets stay in order and end at its count", () => {
  const target = new Target({}, [
    { name: "h", type: "histogram", help: "", level: 0.7, buckets: [1, 2, 4] },
  ]);
  for (let second = 0; second < 200; second++) {
    const [, count, ...buckets] = target
      .scrape(second * 1000)
      .map(({ samples }) => Number(samples[0].value));
    expect(buckets).toEqual(buckets.toSorted((a, b) => a - b));
    expect(buckets.at(-1)).toBe(count);
  }
});
