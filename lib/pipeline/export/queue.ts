/** The messages that reached the exporter together, formatted but not yet framed. */
export type Request = readonly string[];

export type Sizer = "requests" | "items" | "bytes";

export function sizeOf(request: Request, sizer: Sizer): number {
  if (sizer === "bytes") return request.reduce((sum, text) => sum + Buffer.byteLength(text), 0);
  return sizer === "items" ? request.length : 1;
}

/** Requests in order. One that is taken stays in the queue until it is acknowledged. */
export interface Queue {
  /** By the queue's sizer. */
  readonly size: number;
  /** Throws if it cannot be stored. A promise says that it is still on its way to the disk. */
  add(request: Request): Promise<void> | undefined;
  take(): Request | undefined;
  /** All that was taken is done with. */
  acknowledge(): Promise<void> | undefined;
  /** Gives the requests that would be lost with it. */
  close(): Request[];
}

export class MemoryQueue implements Queue {
  size = 0;
  private taken: Request[] = [];
  private readonly waiting: Request[] = [];

  constructor(private readonly sizer: Sizer) {}

  add(request: Request): undefined {
    this.waiting.push(request);
    this.size += sizeOf(request, this.sizer);
  }

  take(): Request | undefined {
    const request = this.waiting.shift();
    if (request) this.taken.push(request);
    return request;
  }

  acknowledge(): undefined {
    for (const request of this.taken) this.size -= sizeOf(request, this.sizer);
    this.taken = [];
  }

  close(): Request[] {
    return [...this.taken, ...this.waiting];
  }
}
