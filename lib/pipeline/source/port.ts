import { messageOf } from "@/lib/errors/user-error";
import { explainListenError, formatAddress } from "@/lib/network/address";
import type { HostNames } from "@/lib/syslog/host-names";
import type { Intake, Listener, ListenerOptions } from "@/lib/syslog/listener";
import { listenOnTcp } from "@/lib/syslog/tcp-listener";
import { listenOnUdp } from "@/lib/syslog/udp-listener";
import { SECOND_MS } from "@/lib/time/duration";
import type { Context } from "../component";
import { fanOut, type LogEntry, type Receiver } from "../signals";
import type { ListenerStatus } from "../status";
import type { TroubleNote } from "../trouble-note";
import { LineReader } from "./line-reader";
import type { Recipe } from "./recipe";

const RETRY_MS = 2 * SECOND_MS;

export interface SourceCounts {
  entries: number;
  parsingErrors: number;
  empty: number;
  cut: number;
  droppedByRule: number;
  overflow: number;
}

/** What the listeners of one source share. */
export interface Source {
  context: Context<SourceCounts>;
  hostNames: HostNames;
  trouble: TroubleNote;
  receivers: ReadonlyArray<Receiver<readonly LogEntry[]>>;
}

/** One listener of a source. If its address is taken, it keeps trying. */
export class Port implements Intake {
  problem: string | undefined;
  private listener: Listener | undefined;
  private opening: Promise<void> | undefined;
  private retryTimer: NodeJS.Timeout | undefined;
  private reader: LineReader | undefined;
  private entries: LogEntry[] = [];

  constructor(
    private readonly source: Source,
    readonly options: ListenerOptions,
    public recipe: Recipe,
  ) {}

  open(): Promise<void> {
    return (this.opening = this.listen());
  }

  async close(): Promise<void> {
    await this.opening;
    clearTimeout(this.retryTimer);
    await this.listener?.close();
  }

  status(): ListenerStatus {
    const { address, tls } = this.options;
    return {
      protocol: tls ? "tls" : this.recipe.args.protocol,
      address: formatAddress({ ...address, port: this.listener?.port ?? address.port }),
      isRunning: this.listener !== undefined,
      connections: this.listener?.countConnections() ?? 0,
      labels: this.recipe.args.labels,
    };
  }

  meet(peer: string): Promise<void> | undefined {
    return this.recipe.hasRules ? this.source.hostNames.learn(peer) : undefined;
  }

  take(raw: string, wasCut: boolean, peer: string): void {
    const { kept: counts, window } = this.source.context;
    const reader = this.readerFor(peer, wasCut);
    const { args } = reader.recipe;
    const message = reader.parse(raw);
    if (wasCut) counts.cut++;
    if (message.problem) counts.parsingErrors++;
    if (message.text === "") {
      counts.empty++;
      if (!args.rfc5424_allow_empty_msg || message.version === undefined) return;
    }

    const entry = reader.entryOf(message, raw);
    if (!entry) {
      counts.droppedByRule++;
      return;
    }
    window.add(raw, message.priority, reader);
    // RFC 3164 asks a relay to pass on what it cannot read. RFC 5424 has no such thing.
    if (message.problem && args.syslog_format === "rfc5424") {
      return this.reportTrouble(`a line from ${peer} was not passed on: ${message.problem}`);
    }
    counts.entries++;
    this.entries.push(entry);
  }

  endArrival(): void {
    this.reader = undefined;
    this.source.context.window.commit();
  }

  flush(): Promise<void> | undefined {
    this.endArrival();
    const { entries } = this;
    if (entries.length === 0) return undefined;
    this.entries = [];
    return fanOut(this.source.receivers, entries);
  }

  countOverflow(): void {
    this.source.context.kept.overflow++;
    this.reportTrouble("datagrams are being dropped, as a component further on is full");
  }

  reportTrouble(message: string): void {
    this.source.trouble.note(message);
  }

  private readerFor(peer: string, wasCut: boolean): LineReader {
    if (this.reader?.peer === peer && this.reader.wasCut === wasCut) return this.reader;
    const { context, hostNames } = this.source;
    this.reader = new LineReader(
      this.recipe,
      context.clock(),
      peer,
      hostNames.nameOf(peer),
      wasCut,
    );
    return this.reader;
  }

  private async listen(): Promise<void> {
    const { protocol } = this.recipe.args;
    try {
      this.listener = await (protocol === "udp" ? listenOnUdp : listenOnTcp)(this.options, this);
      this.problem = undefined;
    } catch (error) {
      const setting = `the ${protocol.toUpperCase()} listener's address`;
      const problem = messageOf(explainListenError(error, this.options.address, setting));
      if (problem !== this.problem) this.source.context.logger.warn(problem);
      this.problem = problem;
      this.retryTimer = setTimeout(() => void this.open(), RETRY_MS);
    }
  }
}
