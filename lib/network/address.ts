import { codeOf, messageOf, UserError } from "@/lib/errors/user-error";
import type { Certificate } from "./certificate";

export interface Address {
  host: string;
  port: number;
  /** For a listener that serves TLS. */
  tls?: Certificate;
}

const EVERY_INTERFACE = ["0.0.0.0", "::"];

export function formatAddress({ host, port }: Address): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Where a client on this machine reaches a listener. */
export function localUrl({ host, port, tls }: Address): string {
  const reachable = EVERY_INTERFACE.includes(host) ? "127.0.0.1" : host;
  return `${tls ? "https" : "http"}://${formatAddress({ host: reachable, port })}`;
}

const LISTEN_FAULTS: Record<string, string> = {
  EADDRINUSE: "the port is taken",
  EACCES: "this user may not open that port",
  EADDRNOTAVAIL: "that is not an address of this machine",
  ENOTFOUND: "the host name is unknown",
  EAI_AGAIN: "the host name could not be looked up",
};

/** Turns a failure to listen into one line that names the setting to change. */
export function explainListenError(error: unknown, address: Address, setting: string): Error {
  const fault = LISTEN_FAULTS[codeOf(error) ?? ""];
  if (!fault) return error instanceof Error ? error : new Error(messageOf(error));
  return new UserError(
    `cannot listen on ${formatAddress(address)}: ${fault}; choose another address with ${setting}`,
  );
}

const CONNECTION_FAULTS: Record<string, string> = {
  ECONNREFUSED: "nothing is listening there",
  ECONNRESET: "it closed the connection",
  EHOSTUNREACH: "the host cannot be reached",
  ENOTFOUND: "the host name is unknown",
  EAI_AGAIN: "the host name could not be looked up",
};

/** Why a connection failed, without the address, which the caller names. */
export function describeConnectionError(error: unknown): string {
  // A name with several addresses fails once for each.
  const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
  const opensslReason = first instanceof Error && "reason" in first ? first.reason : undefined;
  return CONNECTION_FAULTS[codeOf(first) ?? ""] ?? String(opensslReason ?? messageOf(first));
}
