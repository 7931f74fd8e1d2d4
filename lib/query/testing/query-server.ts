import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import pino from "pino";
import { HttpClient } from "@/lib/http-client/http-client";
import type { QueryHarm } from "@/lib/usage/usage";
import type { QueryApiOptions } from "../options";
import { createQueryApi } from "../query-api";

export async function listen(listener: RequestListener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    stop() {
      server.closeAllConnections();
      server.close();
    },
  };
}

/** The query API alone on a port, with what it records kept in lists. */
export async function startQueryServer(options: Partial<QueryApiOptions> & { queryUrl: string }) {
  const recorded: string[] = [];
  const harmed: Array<QueryHarm & { query: string }> = [];
  const client = new HttpClient();
  const api = createQueryApi({
    client,
    history: () => [],
    progress: () => ({ publishedThroughMs: Date.now(), gaps: [] }),
    metadata: async () => [],
    usage: {
      recordQuery: (query) => recorded.push(query),
      recordHarm: (query, harm) => harmed.push({ query, ...harm }),
    },
    clock: Date.now,
    logger: pino({ level: "error" }),
    ...options,
  });
  const server = await listen((request, response) => void api.handle(request, response));
  return {
    api,
    url: server.url,
    recorded,
    harmed,
    async stop() {
      server.stop();
      await client.close();
    },
  };
}

/** POSTs to a Prometheus API. The answer's HTTP status is added as `code`. */
export async function ask(
  url: string,
  path: string,
  parameters: Record<string, string | number> = {},
  headers: Record<string, string> = {},
) {
  const body = new URLSearchParams(
    Object.entries(parameters).map(([name, value]) => [name, String(value)]),
  );
  const response = await fetch(`${url}/api/v1/${path}`, { method: "POST", body, headers });
  return { code: response.status, ...(await response.json()) };
}
