import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { ask, startQueryServer } from "./testing/query-server";
import { at, MINUTES, playScenario } from "./testing/scenario";

let scenario;
beforeAll(async () => {
  scenario = await playScenario();
});
afterAll(() => scenario?.stop());

const instant = (query, minute, headers) =>
  ask(scenario.metricfold.url, "query", { query, time: at(minute) }, headers);
const range = (query, from, to, { url } = scenario.metricfold) =>
  ask(url, "query_range", { query, start: at(from), end: at(to), step: 60 });
const direct = (query, minute) => ask(scenario.direct.url, "query", { query, time: at(minute) });
const explain = (query, minute, form) =>
  scenario.metricfold.api.explain({
    query,
    form,
    times: { startMs: at(minute) * 1000, endMs: at(minute) * 1000 },
  });

const labelsOf = ({ data }) => data.result.map(({ metric }) => metric);
const minutesOf = (series) => series.values.map(([time]) => (time - at(0)) / 60);
const saying = (text) => [expect.stringContaining(text)];

describe("a query that needs the raw series", () => {
  it.each([
    "memory_bytes",
    "rate(jobs_total[5m])",
    "avg(rate(jobs_total[5m]))",
    'count({team="c"})',
  ])("%s is refused and recorded", async (query) => {
    const answer = await instant(query, 25);
    expect(answer).toMatchObject({ code: 422, errorType: "execution" });
    expect(answer.error).toMatch(/^Can't query aggregated metric \w+ without aggregation/);
    expect(scenario.metricfold.harmed.at(-1)).toMatchObject({ query, cause: "needs-raw-series" });
  });

  it.each([
    ["before the rule", "memory_bytes", 9],
    ["in another segment", 'memory_bytes{team="a"}', 25],
    ["of series that only the store knows to be raw", 'memory_bytes{team=~"a|c", zone="z9"}', 25],
    ["after the rule", "rate(requests_total[5m])", 60],
    ["under ingest", "queue_length", 25],
    ["under ingest, without a name", '{__name__=~"queue.*"}', 25],
    ["of a native histogram", "histogram_count(rate(latency_native[5m]))", 12],
  ])("is answered %s", async (_name, query, minute) => {
    expect(await instant(query, minute)).toEqual(await direct(query, minute));
  });
});

describe("a rule that changes an answer", () => {
  it.each([
    ['max(memory_bytes{team="c"})', "Add max to the rule's aggregations", 0],
    ['sum(memory_bytes{team="c", pod="c1"})', "filter matches none of its series. Keep pod", 0],
    ['memory_bytes{team="c", pod="c1"}', "filter matches none of its series", 0],
    ['sum(memory_bytes{team="c", pod!="c1"})', "filter excludes none of its series", 1],
    ['sum by (zone) (memory_bytes{team="c"})', "drops the label zone, so the query's grouping", 1],
    ['sum without (le) (rate(latency_bucket{team="c"}[5m]))', "drops the label pod", 1],
    ['sum(memory_bytes{team="c"} and on (pod) team_info)', "join", 0],
    ['sum(rate(jobs_total{team="c"}[1m]))', "Use a range of 2m or more", 0],
    ['absent(debug_level{team="c"})', "drops the metric", 0],
    ['sum(memory_bytes{team="c", pod="c1"}) or vector(0)', "filter", 0],
  ])("warns of %s", async (query, text, seriesCount) => {
    const answer = await instant(query, 65);
    expect(answer.warnings).toEqual(saying(text));
    expect(answer.warnings[0]).toMatch(
      /^Metricfold: \w+: the (prefix )?rule "\w+" of the segment "default"/,
    );
    expect(answer.data.result).toHaveLength(seriesCount);
    expect(scenario.metricfold.harmed.at(-1)).toMatchObject({ query, message: answer.warnings[0] });
  });

  it("warns of a selector without a name that filters on a dropped label", async () => {
    expect((await instant('{pod="c3"}', 25)).warnings).toContainEqual(
      expect.stringContaining("jobs_total"),
    );
  });
});

describe("a transition", () => {
  it("costs an instant selector one window at most", async () => {
    const answer = await ask(scenario.metricfold.url, "query_range", {
      query: "count(memory_bytes)",
      start: at(9),
      end: at(12),
      step: 30,
    });
    expect(minutesOf(answer.data.result[0])).toEqual([9, 9.5, 10, 11, 11.5, 12]);
    expect(answer.data.result[0].values.map(([, value]) => value)).toEqual(Array(6).fill("80"));
    expect(answer.warnings).toEqual(saying("2026-01-05T00:10:07Z"));
  });

  it("does not count the samples that restart the raw series, which are stamped before it", async () => {
    expect(await instant("count(memory_bytes)", 70)).toEqual(
      await direct("count(memory_bytes)", 70),
    );
  });

  it("takes points only from the series that it affects", async () => {
    const { data } = await range('sum by (team) (rate(jobs_total{team=~"a|c"}[2m]))', 9, 14);
    expect(data.result.map(minutesOf)).toEqual([
      [9, 10, 11, 12, 13, 14],
      [9, 10, 13, 14],
    ]);
  });

  it.each(["sum(rate(jobs_total[2m])) or vector(0)", "sum(sum by (team) (rate(jobs_total[2m])))"])(
    "leaves %s no made-up point",
    async (query) => {
      expect((await range(query, 9, 14)).data.result.map(minutesOf)).toEqual([[9, 10, 13, 14]]);
    },
  );

  it("is none where a trial starts or is promoted", async () => {
    const answer = await range("sum(queue_length)", 8, 33);
    expect(answer.warnings).toBeUndefined();
    expect(answer.data.result[0].values).toHaveLength(26);
  });
});

it("leaves out the windows around a gap", async () => {
  const gaps = [{ fromMs: at(20) * 1000, toMs: at(21) * 1000 }];
  const progress = () => ({ ...scenario.sources.progress(), gaps });
  const server = await startQueryServer({ ...scenario.sources, progress });
  const answer = await range("sum(rate(jobs_total[2m]))", 18, 25, server).finally(server.stop);
  expect(answer.data.result.map(minutesOf)).toEqual([[18, 19, 24, 25]]);
  expect(answer.warnings).toEqual(saying("gap"));
});

describe("the right edge", () => {
  const query = "sum(memory_bytes)";

  it("ends a range query", async () => {
    expect((await range(query, 87, 95)).data.result.map(minutesOf)).toEqual([[87, 88, 89]]);
    expect(await range(query, 90, 95)).toMatchObject({
      data: { result: [] },
      infos: saying("ends at"),
    });
  });

  it("is the time of an instant query", async () => {
    const answer = await ask(scenario.metricfold.url, "query", { query });
    expect(answer).toEqual({
      ...(await direct(query, 89)),
      infos: saying("as of 2026-01-05T01:29:00Z"),
    });
  });

  it("does not hold back a metric whose raw series are stored too", async () => {
    expect(await instant("sum(jobs_total)", MINUTES)).toEqual(
      await direct("sum(jobs_total)", MINUTES),
    );
  });
});

describe("inspection", () => {
  it("shows the stored aggregations and the dropped labels", async () => {
    const query = 'group by (__aggregation__, __dropped_labels__) (memory_bytes{team="c"})';
    expect(labelsOf(await instant(query, 65))).toEqual(
      expect.arrayContaining(
        ["sum", "count"].map((type) => ({ __aggregation__: type, __dropped_labels__: "pod,zone" })),
      ),
    );
  });

  it("shows the labels that remain", async () => {
    expect(labelsOf(await instant('group without () (memory_bytes{team="c"})', 65))).toEqual([
      { team: "c" },
    ]);
  });

  it("shows the stored series, by matcher or by header", async () => {
    const byMatcher = await instant('memory_bytes{team="c", __aggregation__!="none"}', 65);
    expect(byMatcher.data.result).toHaveLength(2);
    expect(
      await instant('memory_bytes{team="c"}', 65, { "x-query-aggregations": "false" }),
    ).toEqual(byMatcher);
  });
});

describe("listings", () => {
  const list = (path, selector, headers) =>
    ask(
      scenario.metricfold.url,
      path,
      { "match[]": selector, start: at(64), end: at(65) },
      headers,
    );

  it("hide the marker labels unless asked for them", async () => {
    const { data } = await list("series", 'memory_bytes{team="c", zone=""}');
    expect(data).toEqual([{ __name__: "memory_bytes", team: "c" }]);
    expect((await list("labels", "memory_bytes")).data).not.toContain("__aggregation__");
    expect(
      (await list("labels", "memory_bytes", { "x-query-aggregations": "false" })).data,
    ).toContain("__aggregation__");
    expect((await list("label/__dropped_labels__/values", "jobs_total")).data).toEqual(["pod"]);
  });

  it("warn of a dropped label's values", async () => {
    expect((await list("label/pod/values", "jobs_total")).warnings).toEqual(
      saying("drops the label pod"),
    );
    expect((await list("label/team/values", "jobs_total")).warnings).toBeUndefined();
  });
});

describe("explaining and trying", () => {
  it("leaves alone a query that meets no rule", async () => {
    expect(
      (await explain('sum(memory_bytes{team="a"}) / sum(team_info)', 25)).query,
    ).toBeUndefined();
  });

  it("reads the aggregated form of a trial on request", async () => {
    const query = 'sum(queue_length{team="c"})';
    expect((await explain(query, 25)).query).not.toContain('__aggregation__="sum"');
    expect((await explain(query, 25, "aggregated")).query).toContain('__aggregation__="sum"');
    expect(await instant(query, 25, { "x-metricfold-form": "aggregated" })).toEqual(
      await direct(query, 25),
    );

    const times = { startMs: at(25) * 1000, endMs: at(25) * 1000 };
    const { data } = await scenario.metricfold.api.evaluate({ query, times, form: "aggregated" });
    expect(data).toEqual((await direct(query, 25)).data);
    expect(scenario.metricfold.recorded).not.toContain(query);
  });
});
