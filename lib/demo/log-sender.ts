import { connect, type Socket } from "node:net";
import { formatAddress, type Address } from "@/lib/network/address";
import { frameByLine } from "@/lib/syslog/format";
import { logLines } from "./log-lines";

const TICK_MS = 100;

/** Sends the simulated company's syslog, once it is told where the pipeline listens. */
export class LogSender {
  private target: string | undefined;
  private socket: Socket | undefined;
  private readonly timer = setInterval(() => this.send(), TICK_MS);

  sendTo(address: Address | undefined): void {
    const target = address && formatAddress(address);
    if (target === this.target && !this.socket?.destroyed) return;
    this.target = target;
    this.socket?.destroy();
    // After an error, the next call connects again.
    this.socket =
      address &&
      connect(address)
        .on("error", () => {})
        .resume();
  }

  stop(): void {
    clearInterval(this.timer);
    this.socket?.destroy();
  }

  private send(): void {
    if (!this.socket?.writable || this.socket.writableNeedDrain) return;
    this.socket.write(logLines(Date.now(), TICK_MS).map(frameByLine).join(""));
  }
}
