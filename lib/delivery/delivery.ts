import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { joinSnappyBlocks } from "@/lib/remote-write/snappy-block";
import { encodeWrite } from "@/lib/remote-write/write-request";
import { plural } from "@/lib/text/plural";
import type { Clock } from "@/lib/time/clock";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import type { Batch, BatchQueue } from "./batch";
import { salvage, type Losses } from "./salvage";
import type { StoreReply, StoreWriter } from "./store-writer";

/** At a stop, what the store has not answered by then is sent again by whoever comes next. */
export const STOP_GRACE_MS = 2 * SECOND_MS;
/** Small batches that are waiting go together, up to these sizes. */
const JOINED_SAMPLES = 2000;
const JOINED_BYTES = 256 * 1024;
/** How far the others may run ahead of a slow request, in requests for each connection. */
const LEAD_PER_CONNECTION = 4;
const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 5 * SECOND_MS;
const EMPTY_BODY = encodeWrite({ series: [] });

interface Parcel {
  batches: Batch[];
  isDelivered: boolean;
}

export interface DeliveryOptions {
  outbox: BatchQueue;
  write: StoreWriter;
  concurrency: number;
  /** Is added to, in samples. */
  counts: { delivered: number; rejected: number };
  /** Called when the outbox's `deliveredId` has moved on. */
  onDelivered(): void;
  clock: Clock;
  logger: Logger;
}

/** Empties the outbox into the store, several requests at a time but each series in order. */
export class Delivery {
  /** Why the store is not taking samples, while that lasts. */
  problem: string | undefined;
  /** Oldest first. One leaves when it and all before it are delivered. */
  private readonly parcels: Parcel[] = [];
  private readonly sends = new Set<Promise<void>>();
  private readonly stopping = new AbortController();
  private upcoming: Batch | undefined;
  private rejectionLoggedAtMs = -Infinity;

  constructor(private readonly options: DeliveryOptions) {
    setMaxListeners(options.concurrency, this.stopping.signal);
  }

  /** Call when the outbox may have something new. */
  wake(): void {
    const { concurrency } = this.options;
    while (
      !this.stopping.signal.aborted &&
      this.sends.size < concurrency &&
      this.parcels.length < concurrency * LEAD_PER_CONNECTION
    ) {
      const batches = this.takeSendable();
      if (batches.length === 0) return;
      const parcel = { batches, isDelivered: false };
      this.parcels.push(parcel);
      const send = this.deliver(parcel).then(() => {
        this.sends.delete(send);
        this.acknowledge();
        this.wake();
      });
      this.sends.add(send);
    }
  }

  /** Starts no more requests, and waits for those that are under way. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.sends);
  }

  private takeSendable(): Batch[] {
    const oldestUnsettledId = this.parcels[0]?.batches[0].id ?? Infinity;
    const batches: Batch[] = [];
    let samples = 0;
    let bytes = 0;
    for (;;) {
      const batch = (this.upcoming ??= this.options.outbox.take());
      if (!batch || batch.afterId >= oldestUnsettledId) return batches;
      samples += batch.samples;
      bytes += batch.body.length;
      if (batches.length > 0 && (samples > JOINED_SAMPLES || bytes > JOINED_BYTES)) return batches;
      batches.push(batch);
      this.upcoming = undefined;
    }
  }

  private async deliver(parcel: Parcel): Promise<void> {
    const body = joinSnappyBlocks(parcel.batches.map((batch) => batch.body));
    const samples = parcel.batches.reduce((sum, batch) => sum + batch.samples, 0);
    let lost = 0;
    try {
      const rejection = await this.sendWhole(body);
      if (rejection !== undefined) {
        const losses = await salvage(body, rejection, (part) => this.send(part));
        lost = losses.samples;
        this.logRejection(losses);
      }
    } catch (error) {
      if (this.stopping.signal.aborted) return;
      lost = samples;
      this.options.logger.error({ err: error }, `A rejected batch of ${samples} cannot be read`);
    }
    this.options.counts.rejected += lost;
    this.options.counts.delivered += samples - lost;
    parcel.isDelivered = true;
  }

  /** A store that rejects even an empty request is set up wrongly, and the samples are not to blame. */
  private sendWhole(body: Uint8Array): Promise<string | undefined> {
    const { write } = this.options;
    return this.persist(async () => {
      const reply = await write(body);
      if (reply.kind !== "rejected") return reply;
      const probe = await write(EMPTY_BODY);
      if (probe.kind === "accepted") return reply;
      return { kind: "unavailable", message: probe.message, retryAfterMs: 0 };
    });
  }

  private send(body: Uint8Array): Promise<string | undefined> {
    this.stopping.signal.throwIfAborted();
    return this.persist(() => this.options.write(body));
  }

  private async persist(attempt: () => Promise<StoreReply>): Promise<string | undefined> {
    const { signal } = this.stopping;
    for (let waitMs = FIRST_RETRY_MS; ; waitMs = Math.min(waitMs * 2, LONGEST_RETRY_MS)) {
      const reply = await attempt();
      if (reply.kind !== "unavailable") {
        this.noteProblem(undefined);
        return reply.kind === "rejected" ? reply.message : undefined;
      }
      signal.throwIfAborted();
      this.noteProblem(`The store is not taking samples: ${reply.message}`);
      await sleep(Math.max(waitMs, reply.retryAfterMs), undefined, { signal });
    }
  }

  private acknowledge(): void {
    let newest: Batch | undefined;
    while (this.parcels[0]?.isDelivered) newest = this.parcels.shift()?.batches.at(-1);
    if (!newest) return;
    this.options.outbox.acknowledge(newest);
    this.options.onDelivered();
  }

  private noteProblem(problem: string | undefined): void {
    const { logger } = this.options;
    if (problem && !this.problem) logger.warn(`${problem}. They are kept until it does.`);
    if (!problem && this.problem) logger.info("The store is taking samples again");
    this.problem = problem;
  }

  private logRejection({ samples, example }: Losses): void {
    const nowMs = this.options.clock();
    if (!example || nowMs - this.rejectionLoggedAtMs < MINUTE_MS) return;
    this.rejectionLoggedAtMs = nowMs;
    this.options.logger.warn(
      { series: example.labels },
      `The store rejected ${plural(samples, "sample")} of a batch and took the rest; ${example.reason}`,
    );
  }
}
