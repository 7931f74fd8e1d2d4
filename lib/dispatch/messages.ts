import { codeOf, isUserError, messageOf, UserError } from "@/lib/errors/user-error";

/** What a kind of worker is started with, answers and announces. */
export interface WorkerContract {
  config: unknown;
  requests: object;
  events: object;
}

export interface ResourceUse {
  cpuSeconds: number;
  residentBytes: number;
}

/** Every worker answers these, beside the requests of its contract. */
export interface CommonRequests {
  resourceUse(): ResourceUse;
}

export function measureResourceUse(): ResourceUse {
  const { user, system } = process.cpuUsage();
  return { cpuSeconds: (user + system) / 1e6, residentBytes: process.memoryUsage.rss() };
}

/** An error, as it crosses between processes. */
export interface Failure {
  message: string;
  code: string | undefined;
  /** Set for a `UserError`. */
  status: number | undefined;
}

export type ToWorker =
  | { kind: "start"; name: string; logLevel: string; config: unknown }
  | { kind: "request"; id: number; method: string; args: unknown[] }
  | { kind: "stop" };

export type FromWorker =
  | { kind: "ready" }
  | { kind: "failed"; failure: Failure }
  | { kind: "reply"; id: number; result?: unknown; failure?: Failure }
  | { kind: "event"; name: string; payload: unknown };

export function toFailure(error: unknown): Failure {
  const status = isUserError(error) ? error.status : undefined;
  return { message: messageOf(error), code: codeOf(error), status };
}

export function toError({ message, code, status }: Failure): Error {
  return Object.assign(status ? new UserError(message, status) : new Error(message), { code });
}
