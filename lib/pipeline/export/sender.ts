import { messageOf } from "@/lib/errors/user-error";
import { describeConnectionError, formatAddress } from "@/lib/network/address";
import { plural } from "@/lib/text/plural";
import type { Clock } from "@/lib/time/clock";
import { SECOND_MS } from "@/lib/time/duration";
import { Bell, pause } from "../timing";
import type { TroubleNote } from "../trouble-note";
import { waitsOf } from "./backoff";
import type { BatchArgs, ExporterArgs } from "./exporter-block";
import type { ExporterCounts } from "./exporter-metrics";
import type { Link } from "./link";
import { sizeOf, type Queue, type Request } from "./queue";

const LAST_PASS_MS = 2 * SECOND_MS;

interface Options {
  args: ExporterArgs;
  queue: Queue;
  link: Link;
  counts: ExporterCounts;
  note: TroubleNote;
  clock: Clock;
}

/** Empties a queue into a link, in order, with batching and retries. */
export class Sender {
  /** Why the latest attempt failed. */
  failure: string | undefined;
  /** Rung each time that requests leave the queue. */
  readonly progress = new Bell();
  /** How many requests have left it. */
  finished = 0;
  private readonly work = new Bell();
  private readonly stopping = new AbortController();
  private readonly cutOff = new AbortController();
  private readonly running: Promise<void>;

  constructor(private readonly options: Options) {
    this.running = this.run();
  }

  wake(): void {
    this.work.ring();
  }

  /** The queue gets one last, short pass, without retries. */
  async stop(): Promise<void> {
    this.stopping.abort();
    this.wake();
    const timer = setTimeout(() => this.cutOff.abort(), LAST_PASS_MS);
    await this.running;
    clearTimeout(timer);
    this.options.link.close();
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    for (;;) {
      try {
        const first = this.options.queue.take();
        if (first) {
          const isDone = await this.sendFrom(first);
          if (!isDone) return;
        } else if (signal.aborted) {
          return;
        } else {
          await this.work.wait();
        }
      } catch (error) {
        this.options.note.note(`cannot use the queue: ${messageOf(error)}`);
        if (signal.aborted) return;
        await pause(SECOND_MS, signal);
      }
    }
  }

  /** False if it was stopped before the requests were done with. */
  private async sendFrom(first: Request): Promise<boolean> {
    const { args, queue } = this.options;
    const { batch, num_consumers: inFlight } = args.sending_queue;
    const requests = batch ? await this.gather(first, batch) : this.takeUpTo(inFlight, first);
    const batches = batch ? split(requests.flat(), batch) : requests;

    // Consumers share the one connection, which keeps the order.
    for (let start = 0; start < batches.length; start += inFlight) {
      if (!(await this.deliver(batches.slice(start, start + inFlight)))) return false;
    }
    this.finished += requests.length;
    try {
      await queue.acknowledge();
    } finally {
      this.progress.ring();
    }
    return true;
  }

  private takeUpTo(count: number, first: Request): Request[] {
    const requests = [first];
    while (requests.length < count) {
      const next = this.options.queue.take();
      if (!next) break;
      requests.push(next);
    }
    return requests;
  }

  private async gather(first: Request, batch: BatchArgs): Promise<Request[]> {
    let isDue = false;
    const timer = setTimeout(() => {
      isDue = true;
      this.wake();
    }, batch.flush_timeout);

    const requests = [first];
    let size = sizeOf(first, batch.sizer);
    while (size < batch.min_size) {
      const next = this.options.queue.take();
      if (next) {
        requests.push(next);
        size += sizeOf(next, batch.sizer);
      } else if (isDue || this.stopping.signal.aborted) {
        break;
      } else {
        await this.work.wait();
      }
    }
    clearTimeout(timer);
    return requests;
  }

  /** Sends the batches or gives up on them. False if it was stopped first. */
  private async deliver(batches: Request[]): Promise<boolean> {
    const { args, link, counts, note, clock } = this.options;
    const startMs = clock();
    const waits = waitsOf(args.retry_on_failure, () => clock() - startMs);
    let messages = ([] as string[]).concat(...batches);
    for (;;) {
      let sent = 0;
      try {
        await link.send(messages, (count) => (sent += count), this.cutOff.signal);
        counts.sent += messages.length;
        counts.batches += batches.length;
        this.failure = undefined;
        return true;
      } catch (error) {
        this.failure = describeFailure(error, args, link);
      }
      counts.sent += sent;
      messages = messages.slice(sent);
      if (this.stopping.signal.aborted) return false;

      const waitMs = waits.next().value;
      if (waitMs === undefined) {
        counts.givenUp += messages.length;
        note.note(`gave up on ${plural(messages.length, "record")}: ${this.failure}`);
        return true;
      }
      counts.retries++;
      note.log(this.failure);
      await pause(waitMs, this.stopping.signal);
    }
  }
}

/** A message that is too large by itself makes a batch of its own. */
function split(messages: Request, batch: BatchArgs): Request[] {
  const batches: string[][] = [];
  let size = Infinity;
  for (const message of messages) {
    const own = batch.sizer === "bytes" ? Buffer.byteLength(message) : 1;
    if (size + own > (batch.max_size || Number.MAX_VALUE)) {
      batches.push([]);
      size = 0;
    }
    batches[batches.length - 1].push(message);
    size += own;
  }
  return batches;
}

function describeFailure(error: unknown, { endpoint, port }: ExporterArgs, link: Link): string {
  const cause = describeConnectionError(error);
  const mayBePlain =
    link.transport === "tls" && /wrong version number|it closed|no answer/.test(cause);
  const hint = mayBePlain ? "; if it speaks no TLS, add tls { insecure = true }" : "";
  return `cannot send to ${formatAddress({ host: endpoint, port })}: ${cause}${hint}`;
}
