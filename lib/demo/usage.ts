import { TEAMS } from "./company";

type Panels = Record<string, string>;

function commonPanels(team: string): Panels {
  const scope = `team="${team}", job=~"$job"`;
  const rate = (metric: string): string => `rate(${metric}{${scope}}[$__rate_interval])`;
  return {
    "Requests by status": `sum by (code) (${rate("http_requests_total")})`,
    "Busiest routes": `topk(5, sum by (route) (${rate("http_requests_total")}))`,
    "Latency, 99th percentile": `histogram_quantile(0.99, sum by (le, route) (${rate("http_request_duration_seconds_bucket")}))`,
    "Cache lookups": `sum by (cache, result) (${rate("cache_lookups_total")})`,
    "Database connections": `sum by (state) (db_pool_connections{${scope}})`,
    "Memory by pod": `process_resident_memory_bytes{${scope}}`,
  };
}

const TEAM_PANELS: Record<string, Panels> = {
  checkout: {
    "Payments by provider": "sum by (provider, outcome) (rate(payment_attempts_total[5m]))",
    "Slow tables":
      'histogram_quantile(0.9, sum by (le, job, table) (rate(db_query_duration_seconds_bucket{team="checkout"}[5m])))',
  },
  search: {
    "Largest shards": "max by (index, shard) (search_shard_documents)",
    "Database time by pod":
      'histogram_quantile(0.9, sum by (le, pod) (rate(db_query_duration_seconds_bucket{team="search"}[5m])))',
  },
  media: {
    "Conversion by format": "sum by (format) (rate(media_processed_bytes_total[5m]))",
    "Response sizes":
      'histogram_quantile(0.5, rate(http_response_size_bytes_bucket{team="media"}[5m]))',
  },
};

const DASHBOARDS: Record<string, Panels> = {
  ...Object.fromEntries(
    TEAMS.map((team) => [
      `${team[0].toUpperCase()}${team.slice(1)} services`,
      { ...commonPanels(team), ...TEAM_PANELS[team] },
    ]),
  ),
  Machines: {
    "CPU by mode": "sum by (instance, mode) (rate(node_cpu_seconds_total[5m]))",
    Network: "sum by (instance) (rate(node_network_receive_bytes_total[5m]))",
  },
};

const ALERTS: Record<string, string> = {
  PaymentsFailing: 'sum by (provider) (rate(payment_attempts_total{outcome="error"}[5m])) > 50',
  QueueBacklog: "max by (team, job, queue) (queue_depth) > 1000",
  DiskAlmostFull: "node_filesystem_avail_bytes < 1e9",
};

/** What people type into Explore, and no dashboard holds. */
export const AD_HOC_QUERIES = [
  "sum by (code) (rate(http_requests_total[5m]))",
  'sum by (pod) (rate(http_requests_total{team="media", code="500"}[5m]))',
  'sum by (flag, variant) (rate(feature_flag_evaluations_total{team="search"}[10m]))',
  "sum by (job) (rate(http_request_duration_seconds_sum[5m])) / sum by (job) (rate(http_request_duration_seconds_count[5m]))",
];

/** Grafana dashboards and a Prometheus rule file, by the names to import them under. */
export function usageFiles(): Array<[name: string, content: object]> {
  const dashboards = Object.entries(DASHBOARDS).map(([title, panels]): [string, object] => [
    title,
    {
      title,
      panels: Object.entries(panels).map(([name, expr]) => ({ title: name, targets: [{ expr }] })),
    },
  ]);
  const rules = Object.entries(ALERTS).map(([alert, expr]) => ({ alert, expr, for: "5m" }));
  return [...dashboards, ["Alerts", { groups: [{ name: "on-call", rules }] }]];
}

/** The ad hoc queries, then those of the dashboards as Grafana sends them. */
export function liveQueries(): string[] {
  const panels = Object.values(DASHBOARDS).flatMap((each) => Object.values(each));
  const filled = panels.map((query) =>
    query.replaceAll("$job", ".+").replaceAll("$__rate_interval", "2m"),
  );
  return [...AD_HOC_QUERIES, ...filled];
}
