import { formatRfc3164, formatRfc5424 } from "@/lib/syslog/format";
import { SEVERITIES, type Severity, type StructuredElement } from "@/lib/syslog/message";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";

const FACILITY = { kern: 0, daemon: 3, cron: 9, authpriv: 10, local0: 16, local4: 20 };
const INCIDENT_EVERY_MS = 2 * MINUTE_MS;
const INCIDENT_MS = 15 * SECOND_MS;

interface Kind {
  /** Lines a second, usually and while the payment provider is down. */
  rate: [usual: number, incident: number];
  hosts: string[];
  app: string;
  facility: keyof typeof FACILITY;
  severity: Severity;
  isBsd?: boolean;
  text(): string;
  data?(): StructuredElement;
}

const between = (min: number, max: number): number => Math.floor(min + Math.random() * (max - min));
const pick = (choices: readonly string[]): string => choices[between(0, choices.length)];
const order = (): string => `ord_${between(16 ** 5, 16 ** 6).toString(16)}`;
const visitor = (): string => `${pick(["198.51.100", "203.0.113"])}.${between(2, 254)}`;
const trace = (): StructuredElement => ({
  id: "trace@32473",
  parameters: [
    ["id", between(16 ** 11, 16 ** 12).toString(16)],
    ["region", pick(["eu-west", "us-east"])],
  ],
});

const WEB = {
  hosts: ["edge-01", "edge-02", "edge-03"],
  app: "nginx",
  facility: "local0",
} as const satisfies Partial<Kind>;
const CHECKOUT = {
  hosts: ["app-11", "app-12"],
  app: "checkout",
  facility: "local0",
  data: trace,
} as const satisfies Partial<Kind>;
const DATABASE = {
  hosts: ["db-01"],
  app: "postgres",
  facility: "daemon",
} as const satisfies Partial<Kind>;
const PATHS = ["/", "/api/cart", "/api/search?q=lamp", "/api/products/4411", "/api/session"];

const KINDS: Kind[] = [
  {
    ...WEB,
    rate: [5, 5],
    severity: "informational",
    text: () => `${visitor()} GET ${pick(PATHS)} 200 ${between(300, 9000)}B ${between(3, 90)}ms`,
  },
  {
    ...WEB,
    rate: [0.05, 2],
    severity: "error",
    text: () =>
      `upstream timed out while reading the response, client ${visitor()}, POST /api/checkout`,
  },
  {
    ...CHECKOUT,
    rate: [2, 0.5],
    severity: "informational",
    text: () => `order ${order()} paid: ${between(2, 6)} items, ${between(9, 400)}.90 EUR`,
  },
  {
    ...CHECKOUT,
    rate: [1, 1],
    severity: "debug",
    text: () =>
      `price cache hit ratio 0.${between(90, 99)} over the last ${between(200, 900)} look-ups`,
  },
  {
    ...CHECKOUT,
    rate: [0.4, 4],
    severity: "warning",
    text: () => `payment provider slow for ${order()}, attempt ${between(2, 4)} of 3`,
  },
  {
    ...CHECKOUT,
    rate: [0.1, 2],
    severity: "error",
    text: () => `charge failed for ${order()}: gateway timeout after 5000 ms`,
  },
  {
    ...CHECKOUT,
    rate: [0, 0.2],
    severity: "critical",
    text: () => "circuit breaker open: payments are being refused",
  },
  {
    ...DATABASE,
    rate: [0.3, 1],
    severity: "warning",
    text: () =>
      `slow query, ${between(800, 4000)} ms: SELECT * FROM invoices WHERE account_id = $1`,
  },
  {
    ...DATABASE,
    rate: [0.3, 0.3],
    severity: "notice",
    text: () => `checkpoint complete: wrote ${between(100, 4000)} buffers`,
  },
  {
    rate: [0.4, 0.4],
    hosts: ["bastion"],
    app: "sshd",
    facility: "authpriv",
    severity: "notice",
    isBsd: true,
    text: () =>
      `Accepted publickey for deploy from 192.0.2.${between(10, 40)} port ${between(40000, 60000)} ssh2`,
  },
  {
    rate: [0.8, 0.8],
    hosts: ["fw-01"],
    app: "filterlog",
    facility: "local4",
    severity: "informational",
    isBsd: true,
    text: () =>
      `block in on wan: tcp ${visitor()}:${between(1024, 65000)} -> 192.0.2.1:${pick(["22", "23", "3389"])}`,
  },
  {
    rate: [0.1, 0.1],
    hosts: ["app-11", "db-01"],
    app: "CRON",
    facility: "cron",
    severity: "informational",
    isBsd: true,
    text: () => "(root) CMD (rotate-reports)",
  },
  {
    rate: [0.02, 0.02],
    hosts: ["app-12"],
    app: "kernel",
    facility: "kern",
    severity: "critical",
    isBsd: true,
    text: () => `Out of memory: killed process ${between(2000, 9000)} (indexer)`,
  },
];

/** The simulated company's syslog for a stretch of time that ends now. */
export function logLines(nowMs: number, durationMs: number): string[] {
  const isIncident = nowMs % INCIDENT_EVERY_MS < INCIDENT_MS;
  const lines = KINDS.flatMap((kind) => {
    const expected = (kind.rate[Number(isIncident)] * durationMs) / SECOND_MS;
    return Array.from({ length: Math.floor(expected + Math.random()) }, () => lineOf(kind, nowMs));
  });
  // Now and then, a device that follows no RFC.
  if (Math.random() < durationMs / MINUTE_MS) lines.push("UPS-2 self test passed, battery 97%");
  return lines;
}

function lineOf(kind: Kind, nowMs: number): string {
  return (kind.isBsd ? formatRfc3164 : formatRfc5424)({
    priority: FACILITY[kind.facility] * 8 + SEVERITIES.indexOf(kind.severity),
    version: 1,
    time: { epochMs: nowMs, nanos: 0 },
    hostname: pick(kind.hosts),
    appName: kind.app,
    procId: String(1000 + kind.app.length * 137),
    msgId: undefined,
    structuredData: kind.data ? [kind.data()] : [],
    text: kind.text(),
  });
}
