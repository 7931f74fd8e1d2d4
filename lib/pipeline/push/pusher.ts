import type { HttpClient } from "@/lib/http-client/http-client";
import { readExcerpt, showUrl } from "@/lib/http-client/responses";
import { describeConnectionError } from "@/lib/network/address";
import { SECOND_MS } from "@/lib/time/duration";
import { Bell, pause, withTimeout } from "../timing";
import type { TroubleNote } from "../trouble-note";

/** Beyond this, senders are asked to wait. */
const MAX_QUEUED_BYTES = 32 * 1024 * 1024;
const LAST_PASS_MS = 2 * SECOND_MS;

export interface Push {
  body: Uint8Array;
  headers: Record<string, string>;
  /** The lines or samples in it. */
  items: number;
}

export interface PushCounts {
  sent: number;
  retries: number;
  rejected: number;
  givenUp: number;
}

export interface PushOptions {
  client: HttpClient;
  url: string;
  timeoutMs: number;
  minBackoffMs: number;
  maxBackoffMs: number;
  maxRetries: number;
  retriesOn429: boolean;
}

type Outcome = { kind: "sent" } | { kind: "retry" | "rejected"; cause: string };

/** Posts bodies to one URL, one after another, and retries those that may yet succeed. */
export class Pusher {
  /** Why the latest attempt failed. */
  failure: string | undefined;
  private readonly waiting: Push[] = [];
  private bytes = 0;
  private readonly work = new Bell();
  private readonly progress = new Bell();
  private readonly stopping = new AbortController();
  private readonly cutOff = new AbortController();
  private readonly running: Promise<void>;

  constructor(
    private readonly options: PushOptions,
    private readonly counts: PushCounts,
    private readonly note: TroubleNote,
  ) {
    this.running = this.run();
  }

  get queuedItems(): number {
    return this.waiting.reduce((sum, { items }) => sum + items, 0);
  }

  add(push: Push): void {
    this.waiting.push(push);
    this.bytes += push.body.length;
    this.work.ring();
  }

  /** A promise while the queue is full. */
  room(): Promise<void> | undefined {
    if (this.bytes <= MAX_QUEUED_BYTES || this.stopping.signal.aborted) return undefined;
    return this.progress.wait().then(() => this.room());
  }

  /** Makes one last, short pass without retries, and gives what is left. */
  async stop(): Promise<Push[]> {
    this.stopping.abort();
    this.work.ring();
    const timer = setTimeout(() => this.cutOff.abort(), LAST_PASS_MS);
    await this.running;
    clearTimeout(timer);
    this.progress.ring();
    await this.options.client.close();
    return this.waiting;
  }

  private async run(): Promise<void> {
    while (this.waiting.length > 0 || !this.stopping.signal.aborted) {
      const [push] = this.waiting;
      if (!push) {
        await this.work.wait();
        continue;
      }
      if (!(await this.deliver(push))) return;
      this.waiting.shift();
      this.bytes -= push.body.length;
      this.progress.ring();
    }
  }

  /** False if it was stopped before the push was done with. */
  private async deliver(push: Push): Promise<boolean> {
    const { url, minBackoffMs, maxBackoffMs, maxRetries } = this.options;
    for (let retries = 0; ; retries++) {
      const outcome = await this.attempt(push);
      if (outcome.kind === "sent") {
        this.counts.sent += push.items;
        this.failure = undefined;
        return true;
      }
      this.failure = `cannot write to ${showUrl(url)}: ${outcome.cause}`;
      if (outcome.kind === "retry" && this.stopping.signal.aborted) return false;
      if (outcome.kind === "rejected" || retries >= maxRetries) {
        this.counts[outcome.kind === "rejected" ? "rejected" : "givenUp"] += push.items;
        this.note.note(`dropped a batch: ${this.failure}`);
        return true;
      }
      this.counts.retries++;
      this.note.log(this.failure);
      await pause(Math.min(minBackoffMs * 2 ** retries, maxBackoffMs), this.stopping.signal);
    }
  }

  private attempt({ body, headers }: Push): Promise<Outcome> {
    const { client, url, timeoutMs, retriesOn429 } = this.options;
    return withTimeout(timeoutMs, this.cutOff.signal, async (signal): Promise<Outcome> => {
      const response = await client.request(url, { method: "POST", headers, body, signal });
      const { statusCode } = response;
      const excerpt = await readExcerpt(response.body);
      if (statusCode >= 200 && statusCode < 300) return { kind: "sent" };
      const mayPass = statusCode >= 500 || (statusCode === 429 && retriesOn429);
      const cause = `it answers ${statusCode} ${excerpt}`.trim();
      return { kind: mayPass ? "retry" : "rejected", cause };
    }).catch((error: unknown) => ({ kind: "retry", cause: describeConnectionError(error) }));
  }
}
