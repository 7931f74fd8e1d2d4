import { fork } from "node:child_process";
import { join } from "node:path";
import { toError, type Failure } from "@/lib/dispatch/messages";
import { UserError } from "@/lib/errors/user-error";
import { packageRoot } from "@/lib/installation/package-root";
import { SECOND_MS } from "@/lib/time/duration";
import { Turns } from "@/lib/time/turns";
import { readQueries } from "@/lib/usage/read-queries";
import type { FoundQuery } from "@/lib/usage/readers/reader";

/** Up to here, a file is read sooner than a process starts. */
const SMALL_BYTES = 32 * 1024;
const MAX_HEAP_MIB = 512;
const MAX_SECONDS = 30;
const MAX_WAITING_BYTES = 256 * 1024 * 1024;

export interface Upload {
  name: string;
  bytes: Uint8Array;
  nowMs: number;
}

export type UploadAnswer = { queries: FoundQuery[] } | { failure: Failure };

/** Finds the queries in uploaded files, in a process of its own so that the web port goes on. */
export class UploadReader {
  private readonly turns = new Turns(1);
  private waitingBytes = 0;

  async read(name: string, bytes: Uint8Array, nowMs: number): Promise<FoundQuery[]> {
    if (bytes.length <= SMALL_BYTES) return readQueries(name, bytes, nowMs);
    if (this.waitingBytes + bytes.length > MAX_WAITING_BYTES) {
      throw new UserError("too many large files are being read; send this one again", 503);
    }
    this.waitingBytes += bytes.length;
    try {
      return await this.turns.take(() => readInChild({ name, bytes, nowMs }));
    } finally {
      this.waitingBytes -= bytes.length;
    }
  }
}

function readInChild(upload: Upload): Promise<FoundQuery[]> {
  const child = fork(join(packageRoot(), "dist", "workers", "upload.js"), {
    serialization: "advanced",
    execArgv: [`--max-old-space-size=${MAX_HEAP_MIB}`],
    stdio: ["ignore", "ignore", "ignore", "ipc"],
    timeout: MAX_SECONDS * SECOND_MS,
    killSignal: "SIGKILL",
  });
  return new Promise((resolve, reject) => {
    child.on("error", reject);
    child.once("message", (answer: UploadAnswer) => {
      child.kill("SIGKILL");
      if ("queries" in answer) resolve(answer.queries);
      else reject(toError(answer.failure));
    });
    child.once("close", (status, signal) => {
      const cause = `it takes over ${MAX_SECONDS} seconds or ${MAX_HEAP_MIB} MiB of memory to read`;
      if (signal) reject(new UserError(`${upload.name}: ${cause}; split it`, 413));
      else reject(new Error(`the reader of uploads ended with status ${status}`));
    });
    child.send(upload, () => {});
  });
}
