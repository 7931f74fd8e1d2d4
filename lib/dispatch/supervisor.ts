import type { ChildProcess } from "node:child_process";
import type { Logger } from "pino";
import { messageOf } from "@/lib/errors/user-error";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 10 * SECOND_MS;
/** A process that did start will probably start again, and senders are waiting for it. */
const LONGEST_RETRY_AFTER_RUNNING_MS = SECOND_MS;
/** A process that has lived this long is restarted as if it had never failed. */
const STABLE_AFTER_MS = MINUTE_MS;
const STOP_TIMEOUT_MS = 20 * SECOND_MS;

/** One run of a supervised process. */
export interface Run {
  child: ChildProcess;
  /** Rejects, with the cause, if the process ends before it is ready. */
  ready: Promise<void>;
  askToStop(): void;
}

export interface ProcessStatus {
  name: string;
  state: "starting" | "running" | "restarting" | "stopped";
  pid: number | undefined;
  restarts: number;
  /** Why it last ended or failed to start. */
  lastFailure: string | undefined;
}

/** Keeps one child process running, and waits longer after each failure in a row. */
export class Supervisor {
  private state: ProcessStatus["state"] = "starting";
  private current: { run: Run; ended: Promise<string> } | undefined;
  private restarts = 0;
  private lastFailure: string | undefined;
  private retryMs = FIRST_RETRY_MS;
  private retryTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly name: string,
    private readonly launch: () => Run,
    private readonly logger: Logger,
  ) {}

  get status(): ProcessStatus {
    const { name, state, restarts, lastFailure } = this;
    return { name, state, restarts, lastFailure, pid: this.current?.run.child.pid };
  }

  /** Resolves once the process is ready. If it fails to start, it is not tried again. */
  async start(): Promise<void> {
    if (this.status.state === "stopped") return;
    const startedAtMs = Date.now();
    const run = this.launch();
    const ended = describeEnd(run.child);
    this.current = { run, ended };
    try {
      await run.ready;
    } catch (error) {
      run.child.kill("SIGKILL");
      await ended;
      this.current = undefined;
      throw error;
    }
    if (this.state !== "stopped") this.state = "running";

    void ended.then((cause) => {
      this.current = undefined;
      if (Date.now() - startedAtMs > STABLE_AFTER_MS) this.retryMs = FIRST_RETRY_MS;
      this.retryMs = Math.min(this.retryMs, LONGEST_RETRY_AFTER_RUNNING_MS);
      this.restartLater(cause);
    });
  }

  async stop(): Promise<void> {
    const wasRunning = this.state === "running";
    this.state = "stopped";
    clearTimeout(this.retryTimer);
    if (!this.current) return;

    const { run, ended } = this.current;
    if (wasRunning) run.askToStop();
    const timer = setTimeout(() => run.child.kill("SIGKILL"), wasRunning ? STOP_TIMEOUT_MS : 0);
    await ended;
    clearTimeout(timer);
  }

  private restartLater(cause: string): void {
    if (this.state === "stopped") return;
    this.state = "restarting";
    this.lastFailure = cause;
    this.logger.warn({ child: this.name, cause, inMs: this.retryMs }, "restarting a process");
    this.retryTimer = setTimeout(() => {
      this.restarts++;
      this.start().catch((error: unknown) => this.restartLater(messageOf(error)));
    }, this.retryMs);
    this.retryMs = Math.min(this.retryMs * 2, LONGEST_RETRY_MS);
  }
}

function describeEnd(child: ChildProcess): Promise<string> {
  return new Promise((resolve) => {
    child.on("error", (error) => resolve(error.message));
    child.once("exit", (code, signal) =>
      resolve(signal ? `ended by ${signal}` : `exited with status ${code}`),
    );
  });
}
