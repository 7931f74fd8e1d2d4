import type { LogEntry } from "../signals";
import { LokiBatch } from "./loki-batch";
import type { Pusher } from "./pusher";

interface Options {
  defaultTenant: string;
  maxBytes: number;
  maxWaitMs: number;
}

/** Holds one open batch for each tenant, until it is full or old enough. */
export class LokiBatcher {
  private readonly open = new Map<string, { batch: LokiBatch; timer: NodeJS.Timeout }>();

  constructor(
    private readonly pusher: Pusher,
    private readonly options: Options,
  ) {}

  add(entry: LogEntry, stream: string, ownTenant: string | undefined): void {
    // A label's value is the sender's text, and a header takes only some of that.
    const tenant = (ownTenant ?? this.options.defaultTenant).replace(/[^ -~]/g, "_");
    const bytes = Buffer.byteLength(entry.line);
    const heldBytes = this.open.get(tenant)?.batch.bytes ?? 0;
    if (heldBytes + bytes > this.options.maxBytes) this.flush(tenant);
    this.batchOf(tenant).add(stream, entry, bytes);
  }

  flushAll(): void {
    for (const tenant of this.open.keys()) this.flush(tenant);
  }

  private batchOf(tenant: string): LokiBatch {
    const open = this.open.get(tenant);
    if (open) return open.batch;
    const batch = new LokiBatch(tenant);
    const timer = setTimeout(() => this.flush(tenant), this.options.maxWaitMs);
    this.open.set(tenant, { batch, timer });
    return batch;
  }

  private flush(tenant: string): void {
    const open = this.open.get(tenant);
    if (!open) return;
    clearTimeout(open.timer);
    this.open.delete(tenant);
    this.pusher.add(open.batch.toPush());
  }
}
