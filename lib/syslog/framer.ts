import { isAscii } from "node:buffer";

/** `wasCut` says that the message was longer than the limit. */
export type FrameHandler = (line: string, wasCut: boolean) => void;

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const ONE = 49;
const NINE = 57;
const LESS_THAN = 60;
const NOTHING: Buffer = Buffer.alloc(0);

/** Digits are a length only in front of a priority: a line may well start with a date. */
const COUNT = /^([1-9]\d{0,7}) <\d{1,3}>/;
const START_OF_COUNT = /^[1-9]\d{0,7}(?: (?:<\d{0,3})?)?$/;
const LONGEST_COUNT = "12345678 <123>".length;
/** Room for a CR and a NUL after a line that just fits. */
const TERMINATOR_BYTES = 2;

/** Splits a byte stream into messages, each ended by a line feed or led by its length (RFC 6587). */
export class StreamFramer {
  private held = NOTHING;
  /** What is left of a message that was cut: so many bytes, or all up to the next line feed. */
  private skipping: number | "line" = 0;

  constructor(
    private readonly maxBytes: number,
    private readonly onFrame: FrameHandler,
  ) {}

  push(chunk: Buffer): void {
    const bytes = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk;
    let at = this.skipping === 0 && isAscii(bytes) ? this.readPlainLines(bytes) : 0;
    while (at < bytes.length) {
      const next = this.skipping === 0 ? this.readFrame(bytes, at) : this.skip(bytes, at);
      if (next === at) break;
      at = next;
    }
    // A copy, so that an idle connection does not hold on to a whole chunk.
    this.held = at < bytes.length ? Buffer.from(bytes.subarray(at)) : NOTHING;
  }

  /** The end of the stream ends its last message. */
  end(): void {
    const { held } = this;
    this.held = NOTHING;
    const count = countAt(held, 0);
    const start = typeof count === "object" ? count.start : 0;
    emit(held, start, held.length, this.maxBytes, this.onFrame);
  }

  /** The usual case, with one decoding for all lines. Gives the place where it had to stop. */
  private readPlainLines(bytes: Buffer): number {
    if (bytes[0] !== LESS_THAN) return 0;
    const text = bytes.toString("latin1");
    let at = 0;
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", at)) {
      if (bytes[at] !== LESS_THAN || end - at > this.maxBytes || isTerminator(bytes[end - 1])) {
        break;
      }
      this.onFrame(text.slice(at, end), false);
      at = end + 1;
    }
    return at;
  }

  /** Gives the place after the frame, or `at` if more bytes are needed. */
  private readFrame(bytes: Buffer, at: number): number {
    const count = countAt(bytes, at);
    if (count === "undecided") return at;
    const start = count?.start ?? at;
    const end = count ? count.end : bytes.indexOf(LINE_FEED, at);
    const limit = start + this.maxBytes + TERMINATOR_BYTES;

    if (end >= 0 && end <= Math.min(limit, bytes.length)) {
      emit(bytes, start, end, this.maxBytes, this.onFrame);
      return count ? end : end + 1;
    }
    if (bytes.length <= limit) return at;
    this.onFrame(decodeCut(bytes, start, this.maxBytes), true);
    this.skipping = count ? end - limit : "line";
    return limit;
  }

  private skip(bytes: Buffer, at: number): number {
    if (this.skipping === "line") {
      const end = bytes.indexOf(LINE_FEED, at);
      if (end < 0) return bytes.length;
      this.skipping = 0;
      return end + 1;
    }
    const skipped = Math.min(this.skipping, bytes.length - at);
    this.skipping -= skipped;
    return at + skipped;
  }
}

/** A datagram's end ends a message, and a line feed within it does only in front of a priority. */
export function splitDatagram(bytes: Buffer, maxBytes: number, onFrame: FrameHandler): void {
  for (let at = 0; at < bytes.length;) {
    const count = countAt(bytes, at);
    const isCounted = typeof count === "object";
    const end = isCounted ? Math.min(count.end, bytes.length) : endOfText(bytes, at);
    emit(bytes, isCounted ? count.start : at, end, maxBytes, onFrame);
    at = bytes[end] === LINE_FEED ? end + 1 : end;
  }
}

function endOfText(bytes: Buffer, start: number): number {
  for (let at = bytes.indexOf("\n<", start); at >= 0; at = bytes.indexOf("\n<", at + 1)) {
    if (/^<\d{1,3}>/.test(bytes.toString("latin1", at + 1, at + 6))) return at;
  }
  return bytes.length;
}

function countAt(
  bytes: Buffer,
  at: number,
): { start: number; end: number } | "undecided" | undefined {
  if (!(bytes[at] >= ONE && bytes[at] <= NINE)) return undefined;
  const opening = bytes.toString("latin1", at, at + LONGEST_COUNT);
  const digits = COUNT.exec(opening)?.[1];
  if (!digits) return START_OF_COUNT.test(opening) ? "undecided" : undefined;
  const start = at + digits.length + 1;
  return { start, end: start + Number(digits) };
}

function emit(bytes: Buffer, start: number, to: number, max: number, onFrame: FrameHandler): void {
  let end = to;
  while (end > start && isTerminator(bytes[end - 1])) end--;
  if (end - start > max) onFrame(decodeCut(bytes, start, max), true);
  else if (end > start) onFrame(bytes.toString("utf8", start, end), false);
}

function isTerminator(byte: number): boolean {
  return byte === LINE_FEED || byte === CARRIAGE_RETURN || byte === 0;
}

/** Cuts between characters. */
function decodeCut(bytes: Buffer, start: number, maxBytes: number): string {
  let end = start + maxBytes;
  for (let steps = 0; steps < 3 && end > start && (bytes[end] & 0xc0) === 0x80; steps++) end--;
  return bytes.toString("utf8", start, end);
}
