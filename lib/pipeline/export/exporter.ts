import { join } from "node:path";
import { messageOf } from "@/lib/errors/user-error";
import { formatAddress } from "@/lib/network/address";
import { formatRfc3164, formatRfc5424 } from "@/lib/syslog/format";
import { plural } from "@/lib/text/plural";
import type { Context, Instance } from "../component";
import type { LogRecord } from "../signals";
import type { Report } from "../status";
import { TroubleNote } from "../trouble-note";
import { DiskQueue } from "./disk-queue";
import type { ExporterArgs } from "./exporter-block";
import { metricsOf, type ExporterCounts } from "./exporter-metrics";
import { Link } from "./link";
import { lacksMessage, messageOfRecord } from "./message-of-record";
import { MemoryQueue, sizeOf, type Queue, type Request } from "./queue";
import { Sender } from "./sender";

export interface ExporterState extends ExporterCounts {
  /** What an earlier instance could not send, such as one with a wrong endpoint. */
  inherited: Request[];
}

/** Formats records and lets them into the queue, as far as its limits allow. */
export class Exporter implements Instance<ExporterArgs, readonly LogRecord[]> {
  private readonly note: TroubleNote;
  private readonly link: Link;
  private readonly queue: Queue;
  private readonly sender: Sender;
  /** Requests whose senders wait for room, oldest first. */
  private readonly blocked: Array<{ request: Request; release(done?: Promise<void>): void }> = [];
  private added = 0;
  private isStopped = false;

  constructor(
    private readonly args: ExporterArgs,
    private readonly context: Context<ExporterState>,
  ) {
    const { kept, clock } = context;
    this.note = new TroubleNote(context);
    this.link = new Link(args, clock, this.note);
    this.queue = this.openQueue();
    const { note, link, queue } = this;
    this.sender = new Sender({ args, queue, link, counts: kept, note, clock });
    for (const request of kept.inherited.splice(0)) void this.enqueue(request);
  }

  receive(records: readonly LogRecord[]): Promise<void> | undefined {
    const format = this.args.protocol === "rfc5424" ? formatRfc5424 : formatRfc3164;
    const request = records.map((record) => format(messageOfRecord(record)));
    if (records.some(lacksMessage)) {
      this.note.note(
        "records without a message attribute go out as bare headers; " +
          'add set(attributes["message"], body) in a transform',
      );
    }

    const { enabled, blocking, block_on_overflow: blocksOnOverflow } = this.args.sending_queue;
    if (!enabled || (this.blocked.length === 0 && this.hasRoomFor(request))) {
      return this.enqueue(request);
    }
    if (!(blocking ?? blocksOnOverflow)) return this.enqueueWhatFits(request);
    return new Promise((release) => {
      this.blocked.push({ request, release });
      if (this.blocked.length === 1) void this.admitBlocked();
    });
  }

  async stop(isFinal: boolean): Promise<void> {
    for (const { request, release } of this.blocked.splice(0)) release(this.enqueue(request));
    await this.sender.stop();
    this.isStopped = true;
    this.sender.progress.ring();

    const unsent = this.queue.close();
    this.context.kept.inherited = unsent;
    if (isFinal && unsent.length > 0) {
      const lost = plural(unsent.flat().length, "record");
      this.context.logger.warn(
        `stopped with ${lost} unsent; sending_queue's storage would keep them`,
      );
    }
  }

  report(): Report {
    const { endpoint: host, port, protocol, sending_queue: queue } = this.args;
    const place = queue.storage ? "on disk" : "in memory";
    return {
      warning: this.sender.failure ?? this.note.recent,
      details: [
        ["Endpoint", `${this.link.transport}://${formatAddress({ host, port })}`],
        ["Protocol", protocol],
        ["Queue", queue.enabled ? `${place}, counted in ${queue.sizer}` : "none"],
      ],
      metrics: metricsOf(this.context.kept, this.queue.size, this.args),
    };
  }

  private openQueue(): Queue {
    const { storage, sizer } = this.args.sending_queue;
    if (!storage) return new MemoryQueue(sizer);
    return new DiskQueue({
      folder: join(storage.directory, this.context.id),
      sizer,
      fsync: storage.fsync,
      onDamage: ({ path, bytes }) =>
        this.note.note(`passed over ${bytes} damaged bytes in ${path}`),
    });
  }

  private hasRoomFor(request: Request): boolean {
    const { sizer, queue_size: capacity } = this.args.sending_queue;
    return this.queue.size + sizeOf(request, sizer) <= capacity;
  }

  /** Which lines share a request is chance, so a request is no reason to drop more than we must. */
  private enqueueWhatFits(request: Request): Promise<void> | undefined {
    const { sizer, queue_size: capacity } = this.args.sending_queue;
    let room = capacity - this.queue.size;
    const fitting: string[] = [];
    for (const message of request) {
      room -= sizeOf([message], sizer);
      if (room < 0) break;
      fitting.push(message);
    }
    this.context.kept.refused += request.length - fitting.length;
    this.note.note("the sending queue is full; raise queue_size, or set block_on_overflow");
    return fitting.length > 0 ? this.enqueue(fitting) : undefined;
  }

  private async admitBlocked(): Promise<void> {
    while (this.blocked.length > 0) {
      const [{ request, release }] = this.blocked;
      if (this.queue.size === 0 || this.hasRoomFor(request)) {
        this.blocked.shift();
        release(this.enqueue(request));
      } else {
        await this.sender.progress.wait();
      }
    }
  }

  private enqueue(request: Request): Promise<void> | undefined {
    const complain = (error: unknown): void =>
      this.note.note(`cannot write to the queue: ${messageOf(error)}`);
    let stored: Promise<void> | undefined;
    try {
      stored = this.queue.add(request)?.catch(complain);
    } catch (error) {
      complain(error);
      this.context.kept.refused += request.length;
      return undefined;
    }
    this.added++;
    this.sender.wake();
    const { enabled, wait_for_result: waitsForResult } = this.args.sending_queue;
    return enabled && !waitsForResult ? stored : this.untilFinished(this.added);
  }

  private async untilFinished(requests: number): Promise<void> {
    while (this.sender.finished < requests && !this.isStopped) await this.sender.progress.wait();
  }
}
