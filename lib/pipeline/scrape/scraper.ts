import type { Scrape } from "@/lib/analysis/exposition";
import type { HttpClient } from "@/lib/http-client/http-client";
import { showUrl } from "@/lib/http-client/responses";
import { describeConnectionError } from "@/lib/network/address";
import type { Series, WriteRequest } from "@/lib/remote-write/write-request";
import type { Clock } from "@/lib/time/clock";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import { fanOut } from "../signals";
import { pause, repeat, withTimeout } from "../timing";
import { fetchPage } from "./page";
import type { ScrapeArgs, Target } from "./scrape-block";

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
    /** Its times may change while it is stopped. */
    public target: Target,
    private readonly job: ScrapeJob,
  ) {}

  /** After a `stop`, it goes on at its old pace. */
  start(firstDelayMs: number): void {
    const { intervalMs } = this.target;
    const delayMs =
      this.isUp === undefined ? firstDelayMs : this.scrapedAtMs + intervalMs - this.job.clock();
    this.stopping = new AbortController();
    const { signal } = this.stopping;
    this.running = pause(delayMs, signal).then(() =>
      repeat(intervalMs, signal, () => this.scrape(signal)),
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
      scrape = await withTimeout(this.target.timeoutMs, stopping, (signal) =>
        fetchPage(this.target, this.job, signal),
      );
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
    // A stop does not wait for the writer to have room.
    if (full) await withTimeout(0, stopping, () => full).catch(() => {});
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
      const key = keyOf(labels);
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
    const labels: SeriesLabels = {};
    for (const name of Object.keys(scraped)) if (scraped[name] !== "") labels[name] = scraped[name];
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
    this.lastAtMs = Math.max(this.job.clock(), this.lastAtMs + 1);
    return this.lastAtMs;
  }
}

function keyOf(labels: SeriesLabels): string {
  const names = Object.keys(labels).sort();
  return JSON.stringify([names, names.map((name) => labels[name])]);
}
