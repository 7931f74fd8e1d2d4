import fc from "fast-check";
import { expect, it, onTestFinished } from "vitest";
import { pointsOf, relativeError } from "./testing/answers";
import { generatedHistory } from "./testing/generated-plans";
import { generatedQueries } from "./testing/generated-queries";
import { ask } from "./testing/query-server";
import { at, MINUTES, playScenario } from "./testing/scenario";

const WRITTEN_QUERIES = [
  "sum by (code) (rate(requests_total[5m]))",
  'sum(rate(requests_total{code="500"}[5m])) / sum(rate(requests_total[5m]))',
  "sum without (pod) (increase(jobs_total[10m]))",
  "histogram_quantile(0.8, sum by (le) (rate(latency_bucket[1m])))",
  "histogram_count(sum(rate(latency_native[5m])))",
  "avg(memory_bytes)",
  "avg by (__name__) (memory_bytes)",
  "count by (team) (memory_bytes) * on (team) group_left (owner) team_info",
  "max without (pod) (queue_length) / min without (pod) (queue_length + 1)",
  'count({team="a"})',
  'count({pod="c3"})',
  'count({__name__=~"queue.*"})',
  'sum({__name__=~"queue_length|debug_level"})',
  "max_over_time(sum(max_over_time(sum by (team) (memory_bytes)[3m:1m]))[5m:1m] offset 2m)",
  "absent(debug_level)",
];

/** docs/queries.md explains these. Gauges differ only by the order of floating-point additions. */
const BOUNDS = { gauge: 1e-12, steady: 0.01, "rate with churn": 0.05, "irate with churn": 0.1 };

function boundFor(query) {
  if (query.includes("irate(jobs_total")) return "irate with churn";
  if (/(rate|increase)\(jobs_total/.test(query)) return "rate with churn";
  return /(rate|increase)\(/.test(query) ? "steady" : "gauge";
}

/** Warnings that take points away, but leave those that remain right. */
const ONLY_WITHHOLDS = /there is no data/;

const SEED = Number(process.env.TEST_SEED ?? 4);
const QUERY_COUNT = Number(process.env.TEST_QUERIES ?? 300);

function queriesOf(count) {
  const generated = fc.sample(generatedQueries([` @ ${at(25)}`, ` @ ${at(31)}`]), {
    seed: SEED,
    numRuns: count,
  });
  return [...new Set([...WRITTEN_QUERIES, ...generated])];
}

/** Fails on any answer that is neither equal nor flagged, and counts the others. */
async function compareAnswers(queries, plans) {
  const scenario = await playScenario(plans);
  onTestFinished(scenario.stop);
  const tally = { equal: 0, empty: 0, withheld: 0, warned: 0, refused: 0, invalid: 0 };
  const worst = {};
  const wrong = [];

  async function compare(path, parameters) {
    const actual = await ask(scenario.metricfold.url, path, parameters);
    if (actual.error?.includes("Can't query aggregated metric")) return tally.refused++;

    const edge = /(?:as of|ends at) (\S+),/.exec(actual.infos?.join() ?? "")?.[1];
    const moved = edge && { [path === "query" ? "time" : "end"]: edge };
    const expected = await ask(scenario.direct.url, path, { ...parameters, ...moved });
    const warnings = (actual.warnings ?? []).filter((text) => text.startsWith("Metricfold"));
    if (!warnings.every((text) => ONLY_WITHHOLDS.test(text))) return tally.warned++;
    if (expected.code !== 200) return tally.invalid++;
    if (actual.code !== 200) return wrong.push({ ...parameters, error: actual.error });

    const [ours, theirs] = [pointsOf(actual.data), pointsOf(expected.data)];
    const isWithheld = (key) => warnings.length > 0 && Number.isNaN(ours.get(key) ?? NaN);
    const bound = boundFor(parameters.query);
    for (const key of new Set([...ours.keys(), ...theirs.keys()])) {
      const error = isWithheld(key) ? 0 : relativeError(ours.get(key), theirs.get(key));
      if (error > BOUNDS[bound]) {
        return wrong.push({ ...parameters, key, ours: ours.get(key), theirs: theirs.get(key) });
      }
      worst[bound] = Math.max(worst[bound] ?? 0, error);
    }
    if (warnings.length > 0) return tally.withheld++;
    return theirs.size > 0 ? tally.equal++ : tally.empty++;
  }

  for (const [index, query] of queries.entries()) {
    const minute = 12 + ((index * 7) % 72);
    await compare("query_range", { query, start: at(5), end: at(MINUTES), step: 60 });
    await compare("query_range", { query, start: at(minute), end: at(minute + 4), step: 60 });
    await compare("query", { query, time: at(12 + ((index * 13) % 76)) });
    await compare("query", { query, time: at(MINUTES) });
  }

  console.info({ queries: queries.length, ...tally, worst });
  expect(wrong.slice(0, 10)).toEqual([]);
  return tally;
}

it("gives each query the answer of a Prometheus that has every sample, or flags it", async () => {
  const queries = queriesOf(QUERY_COUNT);
  expect(queries.length).toBeGreaterThanOrEqual(200);
  // Flagging everything would be no mapping at all.
  expect((await compareAnswers(queries)).equal).toBeGreaterThan(queries.length * 1.5);
});

it("does so too under generated changes of rules and segments", async () => {
  const queries = queriesOf(Math.ceil(QUERY_COUNT / 3));
  const { equal, withheld } = await compareAnswers(queries, generatedHistory(SEED));
  expect(equal + withheld).toBeGreaterThan(queries.length * 1.5);
});
