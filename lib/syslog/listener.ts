import type { TlsOptions } from "node:tls";
import type { Address } from "@/lib/network/address";

/** What a listener hands its messages to. A promise asks it to wait. */
export interface Intake {
  meet(peer: string): Promise<void> | undefined;
  take(line: string, wasCut: boolean, peer: string): void;
  /** What was taken shows in the tail, and what follows counts as having come later. */
  endArrival(): void;
  /** Ends the arrival, and passes on all that was taken. */
  flush(): Promise<void> | undefined;
  countOverflow(): void;
  reportTrouble(message: string): void;
}

export interface ListenerOptions {
  address: Address;
  maxMessageBytes: number;
  idleTimeoutMs: number;
  tls: TlsOptions | undefined;
}

export interface Listener {
  port: number;
  countConnections(): number;
  close(): Promise<void>;
}

/** A socket on "::" spells an IPv4 peer as "::ffff:192.0.2.1". */
export function plainAddress(address: string): string {
  return address.startsWith("::ffff:") ? address.slice("::ffff:".length) : address;
}
