import { setTimeout as sleep } from "node:timers/promises";
import { HttpClient } from "@/lib/http-client/http-client";
import { WRITE_HEADERS } from "@/lib/remote-write/wire";
import { SERIES_PER_REQUEST, type Fleet } from "./fleet";
import type { Subject } from "./subject";

export interface Pace {
  samplesPerSecond: number;
  connections: number;
}

/** Sends a fleet's scrapes at a steady rate, or as fast as they are taken if that is slower. */
export class Sender {
  private readonly client = new HttpClient();
  private scrapesSent = 0;

  constructor(
    private readonly fleet: Fleet,
    private readonly subject: Subject,
    private readonly pace: Pace,
  ) {}

  /** Gives each request's latency, in milliseconds. */
  async send(scrapes: number): Promise<number[]> {
    const { requestsPerScrape } = this.fleet;
    const gapMs = (1000 * SERIES_PER_REQUEST) / this.pace.samplesPerSecond;
    const startMs = performance.now();
    const latenciesMs: number[] = [];
    let next = 0;

    const connection = async (): Promise<void> => {
      while (next < scrapes * requestsPerScrape) {
        const turn = next++;
        const waitMs = startMs + turn * gapMs - performance.now();
        if (waitMs > 0) await sleep(waitMs);
        const scrape = this.scrapesSent + Math.floor(turn / requestsPerScrape);
        latenciesMs.push(await this.post(turn % requestsPerScrape, scrape));
      }
    };
    await Promise.all(Array.from({ length: this.pace.connections }, connection));
    this.scrapesSent += scrapes;
    return latenciesMs;
  }

  close(): Promise<void> {
    return this.client.close();
  }

  private async post(request: number, scrape: number): Promise<number> {
    const { writeUrls, authorization, name } = this.subject;
    const writeUrl = writeUrls[(request + scrape) % writeUrls.length];
    const body = this.fleet.bodyOf(request, scrape, Date.now());
    const headers = { ...WRITE_HEADERS, authorization };
    const sentAtMs = performance.now();
    const response = await this.client.request(writeUrl, { method: "POST", headers, body });
    const text = await response.body.text();
    if (response.statusCode >= 300) throw new Error(`${name}: ${response.statusCode} ${text}`);
    return performance.now() - sentAtMs;
  }
}
