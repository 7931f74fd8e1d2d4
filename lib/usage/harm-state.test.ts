import { expect, test } from "vitest";
import { checkHarms } from "./harm-state";

const harm = (query: string, cause: string) => ({
  query,
  metric: "m",
  cause,
  message: cause,
  count: 1,
  lastSeenAtMs: 0,
});

test("each query is listed once, by what today's rules do to it", async () => {
  const harms = [
    harm("a", "gap"),
    harm("a", "metric-dropped"),
    harm("b", "gap"),
    harm("c", "transition"),
    harm("c", "gap"),
  ];
  const checked = await checkHarms(harms, async (usages) =>
    usages
      .filter(({ query }) => query === "b")
      .map((usage) => ({ ...usage, segmentId: "shop", metric: "m", reason: "No pod." })),
  );
  expect(checked).toMatchObject([
    { query: "a", state: "mended", message: "metric-dropped" },
    { query: "b", state: "broken", message: "No pod.", segmentIds: ["shop"] },
    { query: "c", state: "passing", message: "transition" },
  ]);
});

test("a query without a metric name stays broken while the rule in its way does", async () => {
  const harms = [
    harm('count({job="a"})', "needs-raw-series"),
    harm('{job="b"}', "needs-raw-series"),
  ];
  const checked = await checkHarms(harms, async (usages) =>
    usages
      .filter(({ query }) => query === 'm{job="a"}')
      .map((usage) => ({ ...usage, segmentId: "shop", metric: "m", reason: "No raw series." })),
  );
  expect(checked).toMatchObject([
    { state: "broken", isUnnamed: true, segmentIds: ["shop"] },
    { state: "mended" },
  ]);
});
