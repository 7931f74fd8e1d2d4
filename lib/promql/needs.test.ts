import { describe, expect, it } from "vitest";
import { analyzeQuery } from "./needs";
import { parseQuery } from "./parse";

function describeFirst(query) {
  const [{ need, filterLabels }] = analyzeQuery(parseQuery(query));
  if (need.kind !== "aggregate") return need.kind === "everything" ? need.obstacle : need.kind;
  const lists = {
    filter: filterLabels,
    join: need.joinLabels,
    [need.grouping.mode]: need.grouping.labels,
  };
  const labels = Object.entries(lists).filter(([, names]) => names.length > 0);
  const words = [need.aggregations.join("+") || "any", ...labels.map((entry) => entry.join(" "))];
  return [...words, ...(need.rangeMs ? [`${need.rangeMs}ms`] : [])].join("; ");
}

describe("what a query needs from a selector", () => {
  it.each([
    ['sum by (code) (rate(m{job="a"}[5m]))', "sum:counter; filter job; by code; 300000ms"],
    ["histogram_quantile(0.9, sum by (le) (irate(m[1s])))", "sum:counter; by le; 1000ms"],
    ['avg without (pod) (m{pod=~".*", __ignore_usage__=""})', "sum+count; without pod"],
    ['max_over_time(max({__name__=~"m"})[1h:])', "max"],
    ["group by (job) (m)", "any; by job"],
    ["sum(-m * 8 / 1024)", "sum"],
    ["sum by (team) (m * on (pod) group_left (team) owner)", "sum; join pod; by team"],
    ["sum(m unless on (node) draining)", "sum; join node"],
    ['sum(label_replace(m, "a", "$1", "b", "(.*)"))', "sum; join b"],
    ["m", "needs-every-label"],
    ["rate(m[5m])", "needs-every-label"],
    ["sum(m > 0)", "needs-every-label"],
    ["sum(m + 1)", "needs-every-label"],
    ["sum(1 / m)", "needs-every-label"],
    ["max(-m)", "needs-every-label"],
    ["sum(m * on (pod) other)", "needs-every-label"],
    ["sum(m * on (pod) group_right other)", "needs-every-label"],
    ["sum(m * ignoring (pod) group_left other)", "needs-every-label"],
    ["sum(max_over_time(m[5m]))", "needs-every-label"],
    ["sum(rate(m[5m:1m]))", "needs-every-label"],
    ["sum(rate(m[step()]))", "needs-every-label"],
    ["sum(unheard_of(m))", "needs-every-label"],
    ['sum({__name__=~"m|n"})', "needs-every-label"],
    ["stddev(m)", "not-associative"],
    ["topk(3, m)", "not-associative"],
    ["avg(rate(m[5m]))", "not-associative"],
    ['m{__aggregation__!="none"}', "inspection"],
    ["group by (__aggregation__) (m)", "inspection"],
  ])("%s: %s", (query, expected) => {
    expect(describeFirst(query)).toBe(expected);
  });
});
