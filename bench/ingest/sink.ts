import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { Kernel } from "@/lib/remote-write/kernel";
import { WriteScanner } from "@/lib/remote-write/scanner";

const QUIET_MS = 1500;

export interface Sink {
  url: string;
  writeUrl: string;
  samples(): number;
  /** Waits until at least this many samples have come, or none have for a while. */
  drain(samples: number): Promise<void>;
  close(): void;
}

/** Stands in for the store: it counts samples, and keeps none. */
export async function startSink(): Promise<Sink> {
  const scanner = new WriteScanner(new Kernel());
  let samples = 0;
  const server = createServer(async (request, response) => {
    const body = await buffer(request).catch(() => undefined);
    if (body?.length && request.url === "/api/v1/write") samples += scanner.scan(body).sampleCount;
    response.writeHead(request.method === "POST" ? 204 : 404).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    url,
    writeUrl: `${url}/api/v1/write`,
    samples: () => samples,
    async drain(wanted) {
      for (let before = -1; samples < wanted && samples > before; await sleep(QUIET_MS)) {
        before = samples;
      }
    },
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
