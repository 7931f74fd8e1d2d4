import type { MetricType } from "@/lib/inventory/metadata";

/** One metric, as each target of some kind exposes it. */
export interface Family {
  name: string;
  type: Extract<MetricType, "counter" | "gauge" | "histogram">;
  help: string;
  /** There is a series for each combination. Earlier values are busier than later ones. */
  labels?: Record<string, string[]>;
  /** The busiest series' events a second, or for a gauge its usual value. */
  level: number;
  /** A histogram's upper bounds. The middle one is its median. */
  buckets?: number[];
}

export interface Service {
  team: string;
  name: string;
  pods: number;
  routes: string[];
}

export const TEAMS = ["checkout", "search", "media"];
export const NODE_COUNT = 24;

export const SERVICES: Service[] = [
  { team: "checkout", name: "cart", pods: 16, routes: ["/cart", "/cart/items", "/cart/coupon"] },
  { team: "checkout", name: "orders", pods: 14, routes: ["/orders", "/orders/:id", "/returns"] },
  { team: "checkout", name: "payments", pods: 12, routes: ["/charge", "/cards", "/refund"] },
  { team: "search", name: "finder", pods: 20, routes: ["/search", "/facets", "/similar"] },
  { team: "search", name: "suggest", pods: 10, routes: ["/complete", "/spell", "/trending"] },
  { team: "search", name: "indexer", pods: 8, routes: ["/documents", "/bulk", "/reindex"] },
  { team: "media", name: "images", pods: 14, routes: ["/image/:id", "/thumbnail", "/crop"] },
  { team: "media", name: "uploads", pods: 8, routes: ["/upload", "/upload/part", "/scan"] },
  { team: "media", name: "video", pods: 6, routes: ["/manifest", "/segment", "/transcode"] },
];

const SECONDS = [0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5];

function numbered(prefix: string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => `${prefix}${index}`);
}

export function familiesOfService(service: Service): Family[] {
  const route = [...service.routes, "/config", "/healthz", "/readyz"];
  return [
    {
      name: "http_requests_total",
      type: "counter",
      help: "Requests answered.",
      labels: { route, method: ["GET", "POST"], code: ["200", "304", "404", "429", "500"] },
      level: 40,
    },
    {
      name: "http_request_duration_seconds",
      type: "histogram",
      help: "Time to answer a request.",
      labels: { route },
      level: 60,
      buckets: SECONDS,
    },
    {
      name: "http_response_size_bytes",
      type: "histogram",
      help: "Size of response bodies.",
      labels: { route },
      level: 60,
      buckets: [128, 512, 2048, 8192, 32768, 131072, 524288],
    },
    ...BACKEND_FAMILIES,
    ...TEAM_FAMILIES[service.team],
  ];
}

const BACKEND_FAMILIES: Family[] = [
  {
    name: "db_query_duration_seconds",
    type: "histogram",
    help: "Time that the database took.",
    labels: {
      table: ["items", "accounts", "events", "audit"],
      operation: ["select", "insert", "update"],
    },
    level: 25,
    buckets: SECONDS.slice(0, 9),
  },
  {
    name: "db_pool_connections",
    type: "gauge",
    help: "Connections in the pool.",
    labels: { pool: ["primary", "replica"], state: ["idle", "busy", "waiting"] },
    level: 30,
  },
  {
    name: "cache_lookups_total",
    type: "counter",
    help: "Cache lookups.",
    labels: {
      cache: ["sessions", "catalog", "prices", "templates"],
      result: ["hit", "miss", "expired"],
    },
    level: 200,
  },
  {
    name: "feature_flag_evaluations_total",
    type: "counter",
    help: "Feature flags evaluated.",
    labels: { flag: numbered("experiment-", 12), variant: ["control", "treatment"] },
    level: 90,
  },
  {
    name: "queue_depth",
    type: "gauge",
    help: "Jobs that are waiting.",
    labels: { queue: ["default", "email", "webhooks", "retries"] },
    level: 120,
  },
  { name: "process_cpu_seconds_total", type: "counter", help: "CPU time used.", level: 0.6 },
  { name: "process_resident_memory_bytes", type: "gauge", help: "Memory in use.", level: 4e8 },
];

const TEAM_FAMILIES: Record<string, Family[]> = {
  checkout: [
    {
      name: "payment_attempts_total",
      type: "counter",
      help: "Attempts to take a payment.",
      labels: {
        provider: ["card", "wallet", "transfer", "invoice"],
        outcome: ["paid", "declined", "error"],
      },
      level: 6,
    },
  ],
  search: [
    {
      name: "search_shard_documents",
      type: "gauge",
      help: "Documents in each shard.",
      labels: { index: ["products", "reviews"], shard: numbered("", 12) },
      level: 2e6,
    },
  ],
  media: [
    {
      name: "media_processed_bytes_total",
      type: "counter",
      help: "Bytes of media converted.",
      labels: {
        format: ["jpeg", "webp", "avif", "h264", "av1"],
        size: ["small", "medium", "large", "original"],
      },
      level: 3e6,
    },
  ],
};

/** The machines belong to no team, so their series are the default segment's. */
export const NODE_FAMILIES: Family[] = [
  {
    name: "node_cpu_seconds_total",
    type: "counter",
    help: "CPU time in each mode.",
    labels: {
      mode: ["idle", "user", "system", "iowait", "softirq", "irq", "steal", "nice"],
      cpu: numbered("", 16),
    },
    level: 0.7,
  },
  {
    name: "node_softirqs_total",
    type: "counter",
    help: "Software interrupts served.",
    labels: { kind: ["timer", "net_rx", "sched", "rcu", "block", "net_tx"], cpu: numbered("", 16) },
    level: 900,
  },
  {
    name: "node_network_receive_bytes_total",
    type: "counter",
    help: "Bytes received.",
    labels: { device: ["eth0", ...numbered("veth", 11)] },
    level: 4e7,
  },
  {
    name: "node_filesystem_avail_bytes",
    type: "gauge",
    help: "Free disk space.",
    labels: { mountpoint: ["/data", "/", "/var/log", "/tmp", "/boot"] },
    level: 4e11,
  },
];
