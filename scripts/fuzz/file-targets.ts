import assert from "node:assert";
import { parseExposition } from "@/lib/analysis/exposition";
import { mayMatch } from "@/lib/promql/matchers";
import { analyzeQuery } from "@/lib/promql/needs";
import { parseQuery } from "@/lib/promql/parse";
import { printQuery } from "@/lib/promql/print";
import { parseExemption } from "@/lib/recommendations/exemption";
import { parseRules } from "@/lib/rules/parse-rules";
import { parseSegment } from "@/lib/segments/segment";
import { parseSegmentSelector } from "@/lib/segments/selector";
import { SAMPLE_FILES } from "@/lib/testing/sample-files";
import { decodeText } from "@/lib/text/decode-text";
import { parseJson } from "@/lib/text/parse-json";
import { formatDuration, parseDurationMs } from "@/lib/time/duration";
import { analyzeUsage } from "@/lib/usage/analyze-usage";
import { readUsageFile } from "@/lib/usage/readers/read-file";
import { promqlOfVariable } from "@/lib/usage/readers/variable-query";
import { NOW_MS, textTarget, type Target } from "./target";

const QUERIES = [
  'sum by (a, "b.c") (rate(x_total{a=~"b|c.*",d!="\\u00e9\\x41"}[5m] offset -1h)) > bool 0x1F',
  "histogram_quantile(0.9, sum without (pod) (increase(x_bucket[1h30m:15s] @ end()))) # why",
  "-a ^ 2 / on (b) group_left (c) topk(3, {'d.e', f!~`g`}) or vector(1e3) unless (h @ 17.5)",
  'label_replace(count_values("v", max_over_time(x[300])), "a", "$1", "b", "(.*)")',
];

const DASHBOARD_QUERIES = [
  'sum by ($group) (rate(x_${kind:raw}{a=~"$a",$filter}[$__rate_interval] offset [[shift]]))',
  'label_values(up{job="$job"}, instance)',
  "query_result(topk($n, x @ ${__to:date:seconds}) / $__range_s)",
];

function reprint(text: string): void {
  const expr = parseQuery(text);
  for (const { selector } of analyzeQuery(expr)) {
    for (const matcher of selector.matchers) mayMatch(matcher, "value");
  }
  const printed = printQuery(expr);
  assert.doesNotThrow(() => assert.equal(printQuery(parseQuery(printed)), printed));
}

function usageTarget(...seeds: string[]): Target {
  return { seeds, run: (input) => readUsageFile(input, NOW_MS) };
}

export const FILE_TARGETS: Record<string, Target> = {
  promql: textTarget(QUERIES, reprint),
  variables: textTarget(DASHBOARD_QUERIES, (text) =>
    analyzeUsage({ kind: "dashboard", query: promqlOfVariable(text) ?? "" }),
  ),
  documents: usageTarget(
    SAMPLE_FILES["dashboard.json"],
    SAMPLE_FILES["alerts.yml"],
    JSON.stringify({ kind: "ConfigMap", data: { "a.yml": SAMPLE_FILES["alerts.yml"] } }),
  ),
  "query-logs": usageTarget(
    SAMPLE_FILES["prometheus.log"],
    SAMPLE_FILES["mimir.log"],
    '{"msg":"query stats","status_code":200,"param_query":"up","ts":"2026-01-01T00:00:00Z"}',
  ),
  exposition: textTarget([SAMPLE_FILES["scrape.prom"]], parseExposition),
  json: {
    seeds: [
      '\uFEFF{"a": [1.5e3, "\\u00e9", null,], /* b */ "c": {}} // d\r\n',
      Buffer.from(`\uFEFF${SAMPLE_FILES["segment.json"]}`, "utf16le"),
    ],
    run: (input) => parseJson(decodeText(input), { uniqueFields: true }),
  },
  rules: textTarget(
    [
      `[${(["rules.json", "segment.json", "exemption.json"] as const).map((n) => SAMPLE_FILES[n])}]`,
    ],
    (text) => {
      const uploads = parseJson(text);
      if (!Array.isArray(uploads)) return parseRules(uploads);
      return [parseRules(uploads[0]), parseSegment(uploads[1]), parseExemption(uploads[2])];
    },
  ),
  selectors: textTarget(
    ['{team="a"}', '{team=~"(a|b\\\\.c)"}', "{team=~(a|b)}"],
    parseSegmentSelector,
  ),
  durations: textTarget(["1y2w3d4h5m6s7ms", "90s"], (text) => {
    const ms = parseDurationMs(text);
    if (ms !== undefined) assert.equal(parseDurationMs(formatDuration(ms)), ms);
  }),
};
