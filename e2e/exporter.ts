import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

export const METRIC = "shop_requests_total";
const PODS = 40;
const RATES_PER_POD = { "200": 9, "404": 2, "500": 0.5 };

/** What `sum by (code) (rate(…))` of the exporter's counter must be. */
export const TRUE_RATES = { "200": 360, "404": 80, "500": 20 };

/** Serves counters that grow steadily. Their timestamps are explicit, so a slow scrape is no error. */
export async function startExporter(): Promise<{ address: string; stop(): void }> {
  const server = createServer((_request, response) => {
    const second = Math.floor(Date.now() / 1000);
    const lines = [`# TYPE ${METRIC} counter`];
    for (let pod = 0; pod < PODS; pod++) {
      for (const [code, rate] of Object.entries(RATES_PER_POD)) {
        lines.push(`${METRIC}{pod="pod-${pod}",code="${code}"} ${rate * second} ${second * 1000}`);
      }
    }
    response.writeHead(200, { "content-type": "text/plain; version=0.0.4" });
    response.end(`${lines.join("\n")}\n`);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  return { address: `127.0.0.1:${port}`, stop: () => server.close().closeAllConnections() };
}
