/** One small, clean file of each kind that users hand us. */

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;
const attributes = [{ key: "city", value: { stringValue: "Zürich 東京" } }];
const point = { attributes, timeUnixNano: "1767225600000000000" };
const exemplars = [{ asDouble: 1, timeUnixNano: point.timeUnixNano, spanId: "0102030405060708" }];

const OTLP_METRICS = [
  { name: "room.heat", unit: "Cel", gauge: { dataPoints: [{ ...point, asDouble: 21.5 }] } },
  {
    name: "visits",
    sum: {
      aggregationTemporality: 1,
      isMonotonic: true,
      dataPoints: [{ ...point, asInt: "3", exemplars }],
    },
  },
  {
    name: "wait",
    histogram: {
      aggregationTemporality: 2,
      dataPoints: [{ ...point, count: "3", sum: 4, bucketCounts: ["1", "2"], explicitBounds: [1] }],
    },
  },
  {
    name: "size",
    exponentialHistogram: {
      aggregationTemporality: 2,
      dataPoints: [
        { ...point, count: "3", scale: 9, positive: { offset: -2, bucketCounts: ["1", "2"] } },
      ],
    },
  },
  {
    name: "pause",
    summary: {
      dataPoints: [{ ...point, count: "1", quantileValues: [{ quantile: 0.5, value: 2 }] }],
    },
  },
];

export const SAMPLE_FILES = {
  "rules.json": json([
    { metric: "visits_total", drop_labels: ["pod", "città"], aggregations: ["sum:counter"] },
    { metric: "debug_", match_type: "prefix", drop: true },
  ]),
  "segment.json": json({
    name: "Zürich 東京",
    selector: '{team=~"a|b"}',
    fallback_to_default: true,
  }),
  "exemption.json": json({ metric: "visits_total", keep_labels: ["pod"], reason: "Zürich 東京" }),
  "dashboard.json": json({
    title: "Zürich 東京",
    templating: { list: [{ name: "job", type: "query", query: "label_values(up, job)" }] },
    panels: [
      {
        title: "Visits",
        datasource: { type: "prometheus", uid: "a" },
        targets: [{ expr: 'sum by (pod) (rate(visits_total{job="$job"}[$__rate_interval]))' }],
      },
    ],
  }),
  "alerts.yml": `groups:
  - name: Zürich 東京
    rules:
      - &down
        alert: Down
        expr: |
          sum by (pod) (rate(visits_total[5m]))
            == 0
        annotations: { summary: "{{ $labels.pod }} is idle" }
      - <<: *down
        alert: StillDown
`,
  "prometheus.log": `{"params":{"query":"visits_total{city=\\"Zürich 東京\\"}"}}
{"params":{"query":"sum(up)"},"ruleGroup":{"name":"a"}}
`,
  "mimir.log": `level=info msg="query stats" path=/api/v1/query param_query="visits_total{city=\\"Zürich 東京\\"}"
level=info msg="query stats" path=/api/v1/label/job/values param_match[]="up{a=\\"b\\"},down"
`,
  "pipeline.alloy": `// Zürich 東京
loki.relabel "names" {
  rule {
    source_labels = ["a", "b"]
    regex         = "(.+);x"
    target_label  = "city"
    replacement   = "Zürich " + \`東京\`
  }
}
`,
  "lines.influx": `heat,city=Zürich\\ 東京 value=21.5,open=t,note="a \\"b\\"" 1767225600000000000
visits,city=Bern count=3i,bytes=4u
`,
  "otlp.json": json({
    resourceMetrics: [
      {
        resource: { attributes: [{ key: "service.name", value: { stringValue: "shop" } }] },
        scopeMetrics: [{ scope: { name: "meter" }, metrics: OTLP_METRICS }],
      },
    ],
  }),
  "scrape.prom": `# HELP visits_total Visits.
# TYPE visits_total counter
visits_total{city="Zürich 東京",pod="a\\"b"} 3 1767225600000
{"room.heat",room="1"} +Inf
`,
};
