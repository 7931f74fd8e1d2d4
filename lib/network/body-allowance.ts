import type { IncomingMessage, ServerResponse } from "node:http";
import { UserError } from "@/lib/errors/user-error";
import { MINUTE_MS } from "@/lib/time/duration";

/** The cap on connections bounds these, and large bodies must not keep them out. */
const SMALL_BYTES = 64 * 1024;
/** How long a body still counts that is being worked on for a client that has gone. */
const ABANDONED_MS = MINUTE_MS;

export interface AllowanceOptions {
  /** The most that is read of one body. One that does not state its length counts as this. */
  maxBodyBytes: number;
  totalBytes: number;
}

/** Caps the bodies of all the requests that are being handled, before any of them is read. */
export class BodyAllowance {
  private heldBytes = 0;

  constructor(private readonly options: AllowanceOptions) {}

  async hold(response: ServerResponse, handle: () => Promise<void>): Promise<void> {
    const { req: request } = response;
    const bytes = this.sizeOf(request);
    if (bytes <= SMALL_BYTES) return handle();
    if (this.heldBytes + bytes > this.options.totalBytes) {
      throw new UserError("too many large bodies are arriving at once; send this one again", 503);
    }
    this.heldBytes += bytes;
    let ownBytes = bytes;
    const release = (): void => {
      this.heldBytes -= ownBytes;
      ownBytes = 0;
    };
    // Next.js waits for ever for an answer to be sent, if the client hangs up at that moment.
    const onHangUp = (): void => {
      if (response.writableEnded || !request.readableEnded) release();
      else setTimeout(release, ABANDONED_MS).unref();
    };
    const { socket } = request;
    if (socket.destroyed) onHangUp();
    else socket.once("close", onHangUp);
    try {
      await handle();
    } finally {
      socket.off("close", onHangUp);
      release();
    }
  }

  private sizeOf({ headers }: IncomingMessage): number {
    const stated = headers["transfer-encoding"] ? Infinity : Number(headers["content-length"] ?? 0);
    return Math.min(stated, this.options.maxBodyBytes);
  }
}
