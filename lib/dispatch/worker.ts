import { fork, type ChildProcess } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { UserError } from "@/lib/errors/user-error";
import { packageRoot } from "@/lib/installation/package-root";
import { toError } from "./messages";
import type { CommonRequests, FromWorker, ToWorker, WorkerContract } from "./messages";
import { Supervisor, type Run } from "./supervisor";

type RequestsOf<Contract extends WorkerContract> = Contract["requests"] & CommonRequests;
export type ArgumentsOf<Method> = Method extends (...args: infer Args) => unknown ? Args : never;
export type ResultOf<Method> = Method extends (...args: never[]) => infer Result
  ? Awaited<Result>
  : never;

export interface WorkerOptions<Contract extends WorkerContract> {
  /** That of its file in workers/. */
  name: string;
  /** Asked for at each start, so that a restarted worker gets what is true by then. */
  config(): Contract["config"];
  events: { [Name in keyof Contract["events"]]: (payload: Contract["events"][Name]) => void };
  /** Runs at each start, once the worker answers requests and before it counts as running. */
  afterStart?(): Promise<void>;
  logger: Logger;
}

interface PendingRequest {
  resolve(result: unknown): void;
  reject(error: Error): void;
}

class WorkerDownError extends UserError {}

/** The web process's side of the dispatch: a supervised worker, and typed requests to it. */
export class Worker<Contract extends WorkerContract> {
  readonly supervisor: Supervisor;
  private answering: ChildProcess | undefined;
  private readonly pending = new Map<number, PendingRequest>();
  private nextId = 0;

  constructor(private readonly options: WorkerOptions<Contract>) {
    this.supervisor = new Supervisor(options.name, () => this.launch(), options.logger);
  }

  /** Fails with status 503 if the worker is down, or dies before it answers. */
  ask<Method extends keyof RequestsOf<Contract> & string>(
    method: Method,
    ...args: ArgumentsOf<RequestsOf<Contract>[Method]>
  ): Promise<ResultOf<RequestsOf<Contract>[Method]>> {
    return new Promise((resolve, reject) => {
      if (!this.answering) return reject(this.unavailable());
      const id = this.nextId++;
      this.pending.set(id, { resolve, reject });
      send(this.answering, { kind: "request", id, method, args });
    });
  }

  private launch(): Run {
    const { name, config, logger, afterStart } = this.options;
    const child = fork(join(packageRoot(), "dist", "workers", `${name}.js`), {
      serialization: "advanced",
      execArgv: [],
      stdio: ["ignore", "inherit", "inherit", "ipc"],
    });

    const started = new Promise<void>((resolve, reject) => {
      child.on("message", (message: FromWorker) => {
        if (message.kind === "ready") {
          this.answering = child;
          resolve();
        } else if (message.kind === "failed") reject(toError(message.failure));
        else this.receive(message);
      });
      child.on("error", reject);
      // Unlike "exit", this comes after the worker's last message.
      child.once("disconnect", () => {
        reject(new Error(`the ${name} worker ended while it was starting`));
        if (this.answering === child) this.abandonRequests();
      });
    });

    send(child, { kind: "start", name, logLevel: logger.level, config: config() });
    return {
      child,
      ready: started.then(afterStart),
      askToStop: () => send(child, { kind: "stop" }),
    };
  }

  private receive(message: Extract<FromWorker, { kind: "reply" | "event" }>): void {
    if (message.kind === "event") {
      const listeners = this.options.events as Record<string, (payload: unknown) => void>;
      listeners[message.name](message.payload);
      return;
    }
    const request = this.pending.get(message.id);
    this.pending.delete(message.id);
    if (message.failure) request?.reject(toError(message.failure));
    else request?.resolve(message.result);
  }

  private abandonRequests(): void {
    this.answering = undefined;
    for (const request of this.pending.values()) request.reject(this.unavailable());
    this.pending.clear();
  }

  private unavailable(): UserError {
    return new WorkerDownError(
      `the ${this.options.name} worker is restarting; try again shortly`,
      503,
    );
  }
}

/** A send can only fail if the worker is gone, which its "disconnect" event deals with. */
function send(child: ChildProcess, message: ToWorker): void {
  child.send(message, () => {});
}

/** A worker's answer, or undefined if the worker is down. */
export async function unlessDown<Answer>(answer: Promise<Answer>): Promise<Answer | undefined> {
  try {
    return await answer;
  } catch (error) {
    if (error instanceof WorkerDownError) return undefined;
    throw error;
  }
}

/** A worker's answer, or undefined if the worker is down or takes longer than this. */
export function answerWithin<Answer>(
  timeoutMs: number,
  answer: Promise<Answer>,
): Promise<Answer | undefined> {
  return Promise.race([unlessDown(answer), sleep(timeoutMs, undefined, { ref: false })]);
}
