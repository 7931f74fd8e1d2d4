import type { IncomingMessage } from "node:http";
import { UserError } from "@/lib/errors/user-error";

/** The cap on connections bounds these, and large bodies must not keep them out. */
const SMALL_BYTES = 64 * 1024;

export interface AllowanceOptions {
  /** The most that is read of one body. One that does not state its length counts as this. */
  maxBodyBytes: number;
  totalBytes: number;
}

/** Caps the bodies of all the requests that are being handled, before any of them is read. */
export class BodyAllowance {
  private heldBytes = 0;

  constructor(private readonly options: AllowanceOptions) {}

  async hold(request: IncomingMessage, handle: () => Promise<void>): Promise<void> {
    const bytes = this.sizeOf(request);
    if (bytes <= SMALL_BYTES) return handle();
    if (this.heldBytes + bytes > this.options.totalBytes) {
      throw new UserError("too many large bodies are arriving at once; send this one again", 503);
    }
    this.heldBytes += bytes;
    try {
      await handle();
    } finally {
      this.heldBytes -= bytes;
    }
  }

  private sizeOf({ headers }: IncomingMessage): number {
    const stated = headers["transfer-encoding"] ? Infinity : Number(headers["content-length"] ?? 0);
    return Math.min(stated, this.options.maxBodyBytes);
  }
}
