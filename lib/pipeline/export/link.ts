import type { ConnectionOptions } from "node:tls";
import { isDeepStrictEqual } from "node:util";
import { messageOf } from "@/lib/errors/user-error";
import { connectDatagrams, connectStream, type Connection } from "@/lib/syslog/connection";
import { frameAllByLine, frameByCount, frameByLine } from "@/lib/syslog/format";
import { connectThroughTpm } from "@/lib/syslog/tpm-connection";
import type { Clock } from "@/lib/time/clock";
import { withTimeout } from "../timing";
import type { TroubleNote } from "../trouble-note";
import type { ExporterArgs } from "./exporter-block";
import { loadExporterTls, tpmOptionsOf, usesTls } from "./tls-block";

/** What fits into a datagram, less room for a count and a line feed. */
const MAX_DATAGRAM_BYTES = 65_000;

/** An exporter's one connection, made when it is needed and kept while it works. */
export class Link {
  private connection: Connection | undefined;
  private tls: ConnectionOptions | undefined;
  private tlsLoadedAtMs: number;

  constructor(
    private readonly args: ExporterArgs,
    private readonly clock: Clock,
    private readonly note: TroubleNote,
  ) {
    if (args.network === "tcp" && usesTls(args.tls)) this.tls = loadExporterTls(args.tls);
    this.tlsLoadedAtMs = clock();
  }

  get transport(): "tcp" | "udp" | "tls" {
    return this.tls ? "tls" : this.args.network;
  }

  /** One attempt, within the exporter's timeout. */
  async send(
    messages: readonly string[],
    onSent: (count: number) => void,
    stopping: AbortSignal,
  ): Promise<void> {
    this.reloadTlsIfDue();
    if (!this.connection?.isOpen()) this.close();
    try {
      await withTimeout(this.args.timeout, stopping, async (signal) => {
        this.connection ??= await this.connect(signal);
        await this.connection.send(this.framesOf(messages), onSent);
      });
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    this.connection?.close();
    this.connection = undefined;
  }

  /** For UDP, one for each datagram. */
  private framesOf(messages: readonly string[]): string[] {
    const { network, protocol, enable_octet_counting: wantsCounts } = this.args;
    const isCounted = wantsCounts && protocol === "rfc5424";
    if (network === "tcp") {
      return isCounted ? messages.map(frameByCount) : [frameAllByLine(messages)];
    }
    return messages.map((message) =>
      isCounted
        ? frameByCount(fitDatagram(message))
        : `${fitDatagram(frameByLine(message).slice(0, -1))}\n`,
    );
  }

  private connect(signal: AbortSignal): Promise<Connection> {
    const address = { host: this.args.endpoint, port: this.args.port };
    if (this.args.network === "udp") return connectDatagrams(address, signal);
    const tpm = tpmOptionsOf(this.args.tls);
    return tpm && this.tls
      ? connectThroughTpm(address, this.tls, tpm, signal)
      : connectStream(address, this.tls, signal);
  }

  private reloadTlsIfDue(): void {
    const intervalMs = this.args.tls.reload_interval;
    if (!this.tls || intervalMs === 0 || this.clock() < this.tlsLoadedAtMs + intervalMs) return;
    this.tlsLoadedAtMs = this.clock();
    try {
      const tls = loadExporterTls(this.args.tls);
      if (!isDeepStrictEqual(tls, this.tls)) this.close();
      this.tls = tls;
    } catch (error) {
      this.note.note(`cannot read the certificates again, so the old stay: ${messageOf(error)}`);
    }
  }
}

/** A longer one could never be sent, and would hold up all behind it. */
function fitDatagram(message: string): string {
  if (Buffer.byteLength(message) <= MAX_DATAGRAM_BYTES) return message;
  return Buffer.from(message).toString("utf8", 0, MAX_DATAGRAM_BYTES);
}
