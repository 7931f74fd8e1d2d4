import { fork, type ChildProcess } from "node:child_process";
import { join } from "node:path";
import { UserError } from "@/lib/errors/user-error";
import { packageRoot } from "@/lib/installation/package-root";
import { SECOND_MS } from "@/lib/time/duration";
import { Turns } from "@/lib/time/turns";
import { toError, toFailure, type Failure } from "./messages";

const MAX_JOB_SECONDS = 30;
const MAX_WAITING_JOBS = 64;
/** Longer than the usual export interval, so that a steady sender finds the code compiled. */
const IDLE_MS = 90 * SECOND_MS;
/** How V8 ends a process that is out of heap. */
const OUT_OF_MEMORY_SIGNALS: Array<string | null> = ["SIGABRT", "SIGTRAP", "SIGILL"];

/** Functions whose arguments and results can cross between processes. */
type Jobs = Record<string, (...args: never[]) => unknown>;
type JobMessage = { job: string; args: unknown[] };
type JobAnswer = { result: unknown } | { failure: Failure };

export interface SideProcessOptions {
  /** Its file in `workers/`, without the extension. */
  worker: string;
  maxHeapMib: number;
  /** A busy machine can be to blame too, so this is 503 if the input would be given up at 413. */
  statusIfSlow: 413 | 503;
}

/**
 * Reads input that could hold up the event loop or fill the heap, one job at a time, in a process
 * that can be ended. That process starts with the first job, and ends when it has had none for a while.
 */
export class SideProcess<Offered extends Jobs> {
  private readonly turns = new Turns(1);
  private waitingJobs = 0;
  private child: ChildProcess | undefined;
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(private readonly options: SideProcessOptions) {}

  async run<Job extends keyof Offered & string>(
    job: Job,
    ...args: Parameters<Offered[Job]>
  ): Promise<Awaited<ReturnType<Offered[Job]>>> {
    if (this.waitingJobs >= MAX_WAITING_JOBS) {
      throw new UserError("too many large bodies wait to be read; send this one again", 503);
    }
    this.waitingJobs++;
    clearTimeout(this.idleTimer);
    try {
      const answer = await this.turns.take(() => this.ask({ job, args }));
      if ("failure" in answer) throw toError(answer.failure);
      return answer.result as Awaited<ReturnType<Offered[Job]>>;
    } finally {
      if (--this.waitingJobs === 0) this.idleTimer = setTimeout(() => this.end(), IDLE_MS).unref();
    }
  }

  /** A job that is under way fails. A later one starts a new process. */
  end(): void {
    this.child?.kill("SIGKILL");
    this.child = undefined;
  }

  private ask(message: JobMessage): Promise<JobAnswer> {
    const { worker, maxHeapMib, statusIfSlow } = this.options;
    const child = (this.child ??= this.start());

    return new Promise((resolve, reject) => {
      const tooCostly = (cost: string, status = 413): void =>
        reject(
          new UserError(`this takes over ${cost} to read; split it into smaller parts`, status),
        );
      const timer = setTimeout(() => {
        tooCostly(`${MAX_JOB_SECONDS} seconds`, statusIfSlow);
        this.end();
      }, MAX_JOB_SECONDS * SECOND_MS);

      const onEnd = (status: number | null, signal: string | null): void => {
        clearTimeout(timer);
        if (OUT_OF_MEMORY_SIGNALS.includes(signal)) tooCostly(`${maxHeapMib} MiB of memory`);
        else reject(new Error(`the ${worker} process ended (${signal ?? status}) during a job`));
      };
      child.once("close", onEnd);
      child.once("message", (answer: JobAnswer) => {
        clearTimeout(timer);
        child.off("close", onEnd);
        resolve(answer);
      });
      // A send fails only if the process has ended, which `onEnd` reports.
      if (child.connected) child.send(message, () => {});
    });
  }

  private start(): ChildProcess {
    const { worker, maxHeapMib } = this.options;
    const child = fork(join(packageRoot(), "dist", "workers", `${worker}.js`), {
      serialization: "advanced",
      execArgv: [`--max-old-space-size=${maxHeapMib}`],
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    const forget = (): void => {
      if (this.child === child) this.child = undefined;
    };
    return child.on("error", forget).on("exit", forget);
  }
}

/** The other side of a `SideProcess`. With the parent gone, nothing keeps it alive. */
export function offerJobs(jobs: Jobs): void {
  // Ctrl-C reaches every process of the terminal, but the parent may want the job finished.
  process.on("SIGINT", () => {});
  process.on("message", async ({ job, args }: JobMessage) => {
    let answer: JobAnswer;
    try {
      answer = { result: await jobs[job](...(args as never[])) };
    } catch (error) {
      answer = { failure: toFailure(error) };
    }
    process.send?.(answer, undefined, undefined, () => {});
  });
}
