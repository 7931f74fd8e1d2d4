import { SideProcess } from "@/lib/dispatch/side-process";
import type { FoundQuery } from "@/lib/usage/readers/reader";
import { parseJsonBody, type UPLOAD_JOBS } from "./upload-jobs";

/** Up to here, JSON takes a few milliseconds. YAML has no such size, as its aliases multiply. */
const SMALL_JSON_BYTES = 256 * 1024;

/** Reads what users send, in a process of its own so that the web port goes on. */
export class UploadReader {
  private readonly side = new SideProcess<typeof UPLOAD_JOBS>({
    worker: "upload",
    maxHeapMib: 512,
    statusIfSlow: 413,
  });

  /** The queries of a dashboard, a rule file or a query log. */
  read(name: string, bytes: Uint8Array, nowMs: number): Promise<FoundQuery[]> {
    return this.side.run("readQueries", name, bytes, nowMs);
  }

  async readJson(bytes: Uint8Array): Promise<unknown> {
    if (bytes.length <= SMALL_JSON_BYTES) return parseJsonBody(bytes);
    return this.side.run("parseJsonBody", bytes);
  }

  stop(): void {
    this.side.end();
  }
}
