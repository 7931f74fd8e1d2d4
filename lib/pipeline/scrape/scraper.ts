import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { parseExposition, type Scrape } from "@/lib/analysis/exposition";
import { isUserError } from "@/lib/errors/user-error";
import type { HttpClient } from "@/lib/http-client/http-client";
import { readBody, showUrl } from "@/lib/http-client/responses";
import { describeConnectionError } from "@/lib/network/address";
import type { Series, WriteRequest } from "@/lib/remote-write/write-request";
import type { Clock } from "@/lib/time/clock";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import { fanOut } from "../signals";
import { pause, repeat, withTimeout } from "../timing";
import { timeoutOf, type ScrapeArgs, type Target } from "./scrape-block";

const ACCEPT =
  "application/openmetrics-text;version=1.0.0;q=0.75,text/plain;version=0.0.4;q=0.5,*/*;q=0.1";
const METADATA_EVERY_MS = MINUTE_MS;

/** What the scrapers of one component share. New arguments reach them through it. */
export interface ScrapeJob {
  args: ScrapeArgs;
  client: HttpClient;
  clock: Clock;
  counts: { scrapes: number; failures: number; samples: number };
}

type SeriesLabels = Record<string, string>;

/** Scrapes one target, and marks the series that it no longer has as stale. */
export class Scraper {
  /** Undefined before the first scrape has ended. */
  isUp: boolean | undefined;
  failure: string | undefined;
  private live = new Map<string, SeriesLabels>();
  private lastAtMs = 0;
  private scrapedAtMs = 0;
  private metadataAtMs = -Infinity;
  private stopping = new AbortController();
  private running: Promise<void> | undefined;

  constructor(
    readonly target: Target,
    private readonly job: ScrapeJob,
  ) {}

  /** After a `stop`, it goes on at its old pace. */
  start(firstDelayMs: number): void {
    const { args, clock } = this.job;
    const delayMs =
      this.isUp === undefined ? firstDelayMs : this.scrapedAtMs + args.scrape_interval - clock();
    this.stopping = new AbortController();
    const { signal } = this.stopping;
    this.running = pause(delayMs, signal).then(() =>
      repeat(args.scrape_interval, signal, () => this.scrape(signal)),
    );
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  /** After `stop`, for a target that is gone for good. */
  markStale(): void {
    const series = this.replaceLive(new Map(), this.nextTime());
    if (series.length > 0) void fanOut(this.job.args.forward_to, { series });
  }

  private async scrape(stopping: AbortSignal): Promise<void> {
    const { args, counts, clock } = this.job;
    const atMs = this.nextTime();
    let scrape: Scrape = { samples: [], metadata: [] };
    try {
      scrape = await withTimeout(timeoutOf(args), stopping, (signal) => this.fetch(signal));
      this.failure = undefined;
    } catch (error) {
      if (stopping.aborted) return;
      this.failure = `cannot scrape ${showUrl(this.target.url)}: ${describeConnectionError(error)}`;
      counts.failures++;
    }
    this.isUp = this.failure === undefined;
    this.scrapedAtMs = atMs;
    counts.scrapes++;
    counts.samples += scrape.samples.length;

    const full = fanOut(args.forward_to, this.writeOf(scrape, atMs, clock() - atMs));
    while (full && !stopping.aborted) {
      if (await Promise.race([full.then(() => true), pause(SECOND_MS, stopping)])) break;
    }
  }

  private async fetch(signal: AbortSignal): Promise<Scrape> {
    const { args, client } = this.job;
    const { statusCode, headers, body } = await client.request(this.target.url, {
      method: "GET",
      headers: {
        accept: ACCEPT,
        "accept-encoding": "gzip",
        "x-prometheus-scrape-timeout-seconds": String(timeoutOf(args) / SECOND_MS),
      },
      signal,
    });
    let bytes = await readBody(body, args.body_size_limit);
    if (statusCode !== 200) throw new Error(`it answers ${statusCode}`);
    if (headers["content-encoding"] === "gzip") {
      bytes = await promisify(gunzip)(bytes, { maxOutputLength: args.body_size_limit });
    }

    const isOpenMetrics = String(headers["content-type"]).includes("openmetrics");
    const scrape = readPage(bytes.toString(), isOpenMetrics);
    if (args.sample_limit > 0 && scrape.samples.length > args.sample_limit) {
      throw new Error(`it has ${scrape.samples.length} samples, which is over sample_limit`);
    }
    return scrape;
  }

  private writeOf({ samples, metadata }: Scrape, atMs: number, durationMs: number): WriteRequest {
    const own = Object.entries({
      up: Number(this.isUp),
      scrape_duration_seconds: Math.max(0, durationMs) / SECOND_MS,
      scrape_samples_scraped: samples.length,
    }).map(([name, value]) => ({ labels: { __name__: name }, value, timestamp: undefined }));

    const series: Series[] = [];
    const live = new Map<string, SeriesLabels>();
    for (const sample of [...own, ...samples]) {
      const labels = this.withTargetLabels(sample.labels);
      const ownTime = this.job.args.honor_timestamps ? sample.timestamp : undefined;
      const key = JSON.stringify(Object.entries(labels).sort());
      if (live.has(key)) continue;
      // As in Prometheus, a series that brings its own times is never marked stale.
      if (ownTime === undefined) live.set(key, labels);
      series.push({ labels, samples: [{ timestampMs: ownTime ?? atMs, value: sample.value }] });
    }

    const sendsMetadata = metadata.length > 0 && atMs - this.metadataAtMs >= METADATA_EVERY_MS;
    if (sendsMetadata) this.metadataAtMs = atMs;
    return {
      series: series.concat(this.replaceLive(live, atMs)),
      metadata: sendsMetadata ? metadata : undefined,
    };
  }

  private withTargetLabels(scraped: SeriesLabels): SeriesLabels {
    const labels = Object.fromEntries(Object.entries(scraped).filter(([, value]) => value !== ""));
    for (const [name, value] of Object.entries(this.target.labels)) {
      if (Object.hasOwn(labels, name)) {
        if (this.job.args.honor_labels) continue;
        let aside = `exported_${name}`;
        while (Object.hasOwn(labels, aside)) aside = `exported_${aside}`;
        labels[aside] = labels[name];
      }
      labels[name] = value;
    }
    return labels;
  }

  /** Gives the stale markers of the series that are no longer live. */
  private replaceLive(live: Map<string, SeriesLabels>, timestampMs: number): Series[] {
    const gone = [...this.live].filter(([key]) => !live.has(key));
    this.live = live;
    return gone.map(([, labels]) => ({ labels, samples: [{ timestampMs, value: "stale" }] }));
  }

  /** A store refuses two samples of a series at one time. */
  private nextTime(): number {
    return (this.lastAtMs = Math.max(this.job.clock(), this.lastAtMs + 1));
  }
}

/** With timestamps in milliseconds. */
function readPage(text: string, isOpenMetrics: boolean): Scrape {
  if (isOpenMetrics && !text.trimEnd().endsWith("# EOF")) {
    throw new Error("the page does not end in # EOF, so it may be cut short");
  }
  let scrape: Scrape;
  try {
    scrape = parseExposition(text);
  } catch (error) {
    // The way out that it names is for saved pages.
    throw isUserError(error) ? new Error(error.message.split(";")[0]) : error;
  }
  for (const sample of scrape.samples) {
    if (sample.timestamp === undefined) continue;
    sample.timestamp = Math.round(sample.timestamp * (isOpenMetrics ? SECOND_MS : 1));
  }
  return scrape;
}
