import { randomBytes } from "node:crypto";
import { SECOND_MS } from "@/lib/time/duration";
import { RATE_SECONDS, type LogRate, type RatePoint, type TailEntry, type TailPage } from "./entry";
import { looksIntoLines, passes, type LogFilter } from "./filter";
import { countIn, emptyPoints, RateCounter, startOfSecond } from "./rate";
import { ReaderTurns } from "./reader-turns";

const WINDOW_LINES = 50_000;
const WINDOW_BYTES = 16 * 1024 * 1024;
const MAX_PENDING_CHARACTERS = 100_000;
/** The most that a reader with a cursor is shown at once. */
const LINES_PER_PAGE = 2000;
/** What a search looks at before the pipeline gets a turn. */
const LINES_PER_TURN = 250;

/** What lines that arrived together have in common. */
export interface Arrival {
  atMs: number;
  describe(raw: string, sequence: number): TailEntry;
}

/**
 * The most recent lines, as they came off the wire. They are parsed again when someone looks,
 * so a tail that nobody watches costs the pipeline next to nothing.
 */
export class LogWindow {
  private readonly run = randomBytes(4).toString("hex");
  /** A ring of UTF-8. As strings, every line would outlive the young heap, which is slow. */
  private readonly bytes = Buffer.allocUnsafeSlow(WINDOW_BYTES);
  /** Counted in all bytes ever written, as is `written`. */
  private readonly starts: Float64Array;
  private readonly lengths: Uint32Array;
  private readonly arrivals: Array<Arrival | undefined>;
  private readonly rates = new RateCounter();
  private readonly turns = new ReaderTurns();
  private oldest = 0;
  private next = 0;
  private written = 0;
  private pending: string[] = [];
  private pendingArrivals: Arrival[] = [];
  private pendingCharacters = 0;

  constructor(private readonly capacity = WINDOW_LINES) {
    this.starts = new Float64Array(capacity);
    this.lengths = new Uint32Array(capacity);
    this.arrivals = new Array<Arrival | undefined>(capacity).fill(undefined);
  }

  /** The line shows once `commit` is called. */
  add(raw: string, priority: number | undefined, arrival: Arrival): void {
    this.pending.push(raw);
    this.pendingArrivals.push(arrival);
    this.pendingCharacters += raw.length;
    this.rates.count(arrival.atMs, priority);
    if (this.pendingCharacters > MAX_PENDING_CHARACTERS) this.commit();
  }

  /** Copies the added lines into the ring, all in one call. */
  commit(): void {
    const { pending, pendingArrivals } = this;
    if (pending.length === 0) return;
    const text = pending.join("");
    const size = Buffer.byteLength(text);
    const isAscii = size === text.length;
    const room = WINDOW_BYTES - (this.written % WINDOW_BYTES);
    if (size > room) this.written += room;
    this.bytes.write(text, this.written % WINDOW_BYTES, isAscii ? "latin1" : "utf8");

    for (let index = 0; index < pending.length; index++) {
      const slot = this.next++ % this.capacity;
      this.starts[slot] = this.written;
      this.lengths[slot] = isAscii ? pending[index].length : Buffer.byteLength(pending[index]);
      this.arrivals[slot] = pendingArrivals[index];
      this.written += this.lengths[slot];
    }
    this.pending = [];
    this.pendingArrivals = [];
    this.pendingCharacters = 0;

    this.oldest = Math.max(this.oldest, this.next - this.capacity);
    while (this.starts[this.oldest % this.capacity] < this.written - WINDOW_BYTES) this.oldest++;
  }

  /** The newest lines that pass the filter. */
  recent(filter: LogFilter, limit: number): Promise<TailPage> {
    return this.turns.search(() => this.findNewest(filter, limit));
  }

  /** The next lines from a cursor on. */
  async after(cursor: string, filter: LogFilter, limit = LINES_PER_PAGE): Promise<TailPage> {
    await this.turns.next();
    const [run, position] = cursor.split("-");
    const restarted = run !== this.run;
    const wanted = restarted ? 0 : Math.min(Number(position), this.next);
    const start = Math.max(wanted, this.oldest);
    const end = Math.min(this.next, start + LINES_PER_PAGE);

    const entries: TailEntry[] = [];
    let sequence = start;
    for (; sequence < end && entries.length < limit; sequence++) {
      const entry = this.entryAt(sequence);
      if (passes(filter, entry)) entries.push(entry);
    }
    return { entries, cursor: this.cursorAt(sequence), missed: start - wanted, restarted };
  }

  /** The lines that pass the filter, in each whole second from `sinceMs` on. */
  async rate(filter: LogFilter, sinceMs: number, nowMs: number): Promise<LogRate> {
    const endMs = startOfSecond(nowMs);
    const startMs = Math.max(startOfSecond(sinceMs), endMs - RATE_SECONDS * SECOND_MS);
    const points = looksIntoLines(filter)
      ? await this.turns.search(() => this.countPassing(filter, startMs, endMs))
      : this.rates.between(startMs, endMs, filter.severities);
    return { points, endMs };
  }

  private async findNewest(filter: LogFilter, limit: number): Promise<TailPage> {
    const end = this.next;
    const entries: TailEntry[] = [];
    for (let sequence = end - 1; sequence >= this.oldest && entries.length < limit; sequence--) {
      const entry = this.entryAt(sequence);
      if (passes(filter, entry)) entries.push(entry);
      if ((end - sequence) % LINES_PER_TURN === 0) await this.turns.next();
    }
    return { entries: entries.reverse(), cursor: this.cursorAt(end), missed: 0, restarted: false };
  }

  private async countPassing(
    filter: LogFilter,
    sinceMs: number,
    endMs: number,
  ): Promise<RatePoint[]> {
    const startMs = Math.max(sinceMs, this.wholeSinceMs());
    const points = emptyPoints(startMs, endMs);
    const end = this.next;
    let firstWholeMs = startMs;
    let looked = 0;
    for (let sequence = this.oldest; sequence < end; sequence++) {
      if (sequence < this.oldest) {
        firstWholeMs = this.wholeSinceMs();
        continue;
      }
      const point = points[Math.floor((this.arrivalOf(sequence).atMs - startMs) / SECOND_MS)];
      if (!point) continue;
      const entry = this.entryAt(sequence);
      if (passes(filter, entry)) countIn(point, entry.severity);
      if (++looked % LINES_PER_TURN === 0) await this.turns.next();
    }
    return points.filter(({ atMs }) => atMs >= firstWholeMs);
  }

  /** From this second on, no line has left the window. */
  private wholeSinceMs(): number {
    return this.oldest === 0 ? 0 : startOfSecond(this.arrivalOf(this.oldest).atMs) + SECOND_MS;
  }

  private arrivalOf(sequence: number): Arrival {
    return this.arrivals[sequence % this.capacity] as Arrival;
  }

  private entryAt(sequence: number): TailEntry {
    const slot = sequence % this.capacity;
    const start = this.starts[slot] % WINDOW_BYTES;
    const raw = this.bytes.toString("utf8", start, start + this.lengths[slot]);
    return this.arrivalOf(sequence).describe(raw, sequence);
  }

  private cursorAt(sequence: number): string {
    return `${this.run}-${sequence}`;
  }
}
