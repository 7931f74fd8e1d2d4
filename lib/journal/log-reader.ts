import { closeSync, openSync } from "node:fs";
import { FILE_HEADER_BYTES, hasFileHeader } from "./file-header";
import { readFully } from "./file-io";
import { FRAME_HEADER_BYTES, FRAME_MARKER, isIntact, payloadLengthOf } from "./frames";
import type { SegmentLog } from "./segment-log";

const SEARCH_BYTES = 4096;

export interface LogPosition {
  segment: number;
  offset: number;
}

/** Bytes that hold no intact frame, and were passed over. */
export interface Damage {
  path: string;
  offset: number;
  bytes: number;
  /** At the end of its file, where a crash in the middle of a write leaves it. */
  isTornEnd: boolean;
}

/** Reads a log's frames in order, and goes on with those that are appended later. */
export class LogReader {
  private segment: number;
  private offset = 0;
  private file: number | undefined;
  private readonly header = Buffer.alloc(FRAME_HEADER_BYTES);

  constructor(
    private readonly log: SegmentLog,
    firstSegment: number,
    private readonly onDamage: (damage: Damage) => void,
  ) {
    this.segment = firstSegment;
  }

  /** Just past the last frame that was read. */
  get position(): LogPosition {
    return { segment: this.segment, offset: this.offset };
  }

  /** Before the first read: goes on from an earlier reader's offset in the first segment. */
  skipTo(offset: number): void {
    if (!this.log.sizes.has(this.segment)) return;
    this.file = this.open();
    this.offset = Math.max(this.offset, offset);
  }

  /** The next frame's payload; undefined at the end of the log. */
  next(): Buffer | undefined {
    for (;;) {
      const size = this.log.sizes.get(this.segment) ?? 0;
      if (this.offset >= size) {
        if (!this.moveToNextSegment()) return undefined;
        continue;
      }
      const file = (this.file ??= this.open());
      const payload = this.readFrame(file, this.offset, size);
      if (payload) {
        this.offset += FRAME_HEADER_BYTES + payload.length;
        return payload;
      }
      this.skipDamage(file, size);
    }
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private moveToNextSegment(): boolean {
    for (const segment of this.log.sizes.keys()) {
      if (segment <= this.segment) continue;
      this.close();
      this.segment = segment;
      this.offset = 0;
      return true;
    }
    return false;
  }

  private open(): number {
    const path = this.log.pathOf(this.segment);
    const file = openSync(path, "r");
    const header = Buffer.alloc(FILE_HEADER_BYTES);
    if (readFully(file, header, 0) && hasFileHeader(header, this.log.format, path)) {
      this.offset = FILE_HEADER_BYTES;
    }
    return file;
  }

  private readFrame(file: number, offset: number, size: number): Buffer | undefined {
    const { header } = this;
    const length = readFully(file, header, offset) ? payloadLengthOf(header) : undefined;
    const start = offset + FRAME_HEADER_BYTES;
    if (length === undefined || start + length > size) return undefined;
    const payload = Buffer.allocUnsafe(length);
    return readFully(file, payload, start) && isIntact(header, payload) ? payload : undefined;
  }

  private skipDamage(file: number, size: number): void {
    const { offset } = this;
    this.offset = this.findFrame(file, offset + 1, size) ?? size;
    const bytes = this.offset - offset;
    const path = this.log.pathOf(this.segment);
    if (bytes > 0) this.onDamage({ path, offset, bytes, isTornEnd: this.offset === size });
  }

  /** The offset of the first intact frame from here on. */
  private findFrame(file: number, from: number, size: number): number | undefined {
    // Windows overlap, as a marker may lie across the end of one.
    for (let start = from; start < size; start += SEARCH_BYTES - FRAME_MARKER.length + 1) {
      const window = Buffer.alloc(Math.min(SEARCH_BYTES, size - start));
      readFully(file, window, start);
      let found = window.indexOf(FRAME_MARKER);
      for (; found >= 0; found = window.indexOf(FRAME_MARKER, found + 1)) {
        if (this.readFrame(file, start + found, size)) return start + found;
      }
    }
    return undefined;
  }
}
