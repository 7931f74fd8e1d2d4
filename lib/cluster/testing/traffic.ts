import { setTimeout as sleep } from "node:timers/promises";
import { encodeWrite, WRITE_HEADERS, type Series } from "@/lib/remote-write/write-request";
import type { TestProduct } from "@/lib/testing/product";

export const COUNTERS = Array.from({ length: 8 }, (_, index) => `work_${index}_total`);
export const GAUGES = Array.from({ length: 4 }, (_, index) => `load_${index}`);
export const PODS = 10;
const REQUEST_TIMEOUT_MS = 1500;
/** For this long a node that has not answered gets no requests, as behind a load balancer. */
const SHUNNED_MS = 5000;

interface Request {
  path: string;
  headers: Record<string, string>;
  body: Uint8Array<ArrayBuffer> | string;
}

function remoteWrite(series: Series[]): Request {
  return {
    path: "/api/v1/write",
    headers: WRITE_HEADERS,
    body: new Uint8Array(encodeWrite({ series })),
  };
}

/** Each second has a scrape of pods that restart or come late, an HA pair's, and an OTLP delta. */
function requestsOf(second: number, timestampMs: number, isFirstReplicaUp: boolean): Request[] {
  const seriesOf = (labels: Record<string, string>, value: number, atMs = timestampMs): Series => {
    return { labels, samples: [{ timestampMs: atMs, value }] };
  };
  const pods = Array.from({ length: PODS }, (_, pod) => pod);
  const scrape = pods.flatMap((pod) => {
    const labels = { pod: `pod-${pod}`, code: pod % 2 ? "200" : "500" };
    const uptime = (second + 3 * pod) % 17;
    const late = seriesOf({ __name__: "work_late_total", ...labels }, second);
    return [
      ...COUNTERS.map((__name__, index) => seriesOf({ __name__, ...labels }, uptime * (index + 1))),
      ...GAUGES.map((__name__, index) =>
        seriesOf({ __name__, ...labels }, (second * pod + index) % 11),
      ),
      ...(second >= 4 * pod ? [late] : []),
      seriesOf({ __name__: "steady_total", ...labels }, second),
      seriesOf({ __name__: "unruled", ...labels }, second + pod),
    ];
  });
  const replica = (name: string, atMs: number): Request =>
    remoteWrite([seriesOf({ __name__: "paired", cluster: "c", __replica__: name }, second, atMs)]);
  const point = { asInt: 1 + (second % 3), timeUnixNano: `${timestampMs}000000` };
  const delta = {
    name: "deltas",
    sum: { aggregationTemporality: 1, isMonotonic: true, dataPoints: [point] },
  };

  return [
    remoteWrite(scrape),
    ...(isFirstReplicaUp ? [replica("first", timestampMs)] : []),
    replica("second", timestampMs + 1),
    {
      path: "/v1/metrics",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ resourceMetrics: [{ scopeMetrics: [{ metrics: [delta] }] }] }),
    },
  ];
}

/** Sends the same traffic from any start on, in order, each request to any node until one takes it. */
export class Traffic {
  /** The seconds that have been acknowledged. */
  secondsSent = 0;
  endSecond = Infinity;
  firstReplicaEndSecond = Infinity;
  readonly statuses = new Set<number>();
  private readonly shunnedUntilMs = new Map<TestProduct, number>();
  private seed = 1;

  constructor(
    private readonly nodes: ReadonlySet<TestProduct>,
    private readonly startMs: number,
  ) {}

  async run(): Promise<void> {
    for (; this.secondsSent < this.endSecond; this.secondsSent++) {
      const second = this.secondsSent;
      const timestampMs = this.startMs + second * 1000;
      if (timestampMs > Date.now()) await sleep(timestampMs - Date.now());
      for (const request of requestsOf(second, timestampMs, second < this.firstReplicaEndSecond)) {
        while (!(await this.post(request))) await sleep(100);
      }
    }
  }

  private async post({ path, headers, body }: Request): Promise<boolean> {
    this.seed = (this.seed * 48271) % 2147483647;
    const node = [...this.nodes][this.seed % this.nodes.size];
    if (!node) throw new Error("every node is gone");
    if ((this.shunnedUntilMs.get(node) ?? 0) > Date.now()) return false;
    const response = await fetch(node.ingestUrl + path, {
      method: "POST",
      headers: { ...headers, authorization: node.authorization },
      body,
      signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS),
    }).catch(() => undefined);
    if (response) this.statuses.add(response.status);
    else this.shunnedUntilMs.set(node, Date.now() + SHUNNED_MS);
    return response !== undefined && response.status < 500;
  }
}
