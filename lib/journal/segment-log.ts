import {
  closeSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readdirSync,
  rmSync,
  fstatSync,
} from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { codeOf } from "@/lib/errors/user-error";
import { encodeFileHeader, FILE_HEADER_BYTES, hasFileHeader, type FileFormat } from "./file-header";
import { flushToDisk, readFully, writeFully } from "./file-io";
import { encodeFrameHeader } from "./frames";

const SEGMENT_BYTES = 16 * 1024 * 1024;
const SEGMENT_NAME = /^(\d+)\.log$/;

/**
 * An append-only log of checksummed frames, in numbered files that are deleted whole. A file is never
 * written to again after a restart or a failure, so a torn one needs no repair.
 */
export class SegmentLog {
  /** The bytes in each segment, oldest first. */
  readonly sizes = new Map<number, number>();
  /** Where appends go. Its file is made by the first of them. */
  private current: number;
  private file: number | undefined;
  private readonly unflushed = new Set<string>();
  private lastFlush: Promise<void> = Promise.resolve();
  private nextFlush: Promise<void> | undefined;

  constructor(
    private readonly folder: string,
    readonly format: FileFormat,
    minSegment: number,
  ) {
    mkdirSync(folder, { recursive: true });
    const segments = readdirSync(folder).flatMap((name) => {
      const match = SEGMENT_NAME.exec(name);
      return match ? [Number(match[1])] : [];
    });
    for (const segment of segments.sort((a, b) => a - b)) {
      this.sizes.set(segment, this.inspect(segment));
    }
    this.current = Math.max(minSegment, (segments.at(-1) ?? 0) + 1);
  }

  pathOf(segment: number): string {
    return join(this.folder, `${String(segment).padStart(8, "0")}.log`);
  }

  /** The bytes in this segment and all later ones. */
  bytesFrom(firstSegment: number): number {
    let bytes = 0;
    for (const [segment, size] of this.sizes) if (segment >= firstSegment) bytes += size;
    return bytes;
  }

  /** Once it returns, the frame outlives this process. If it throws, there is no frame. */
  append(payload: readonly Uint8Array[]): void {
    const path = this.pathOf(this.current);
    const size = this.sizes.get(this.current) ?? 0;
    const parts = [encodeFrameHeader(payload), ...payload];
    if (size === 0) {
      this.file ??= openSync(path, "w");
      this.sizes.set(this.current, 0);
      this.unflushed.add(this.folder);
      parts.unshift(encodeFileHeader(this.format));
    }

    let newSize: number;
    try {
      newSize = size + writeFully(this.file as number, parts, size);
    } catch (error) {
      this.abandonSegment(size);
      throw error;
    }
    this.sizes.set(this.current, newSize);
    this.unflushed.add(path);
    if (newSize >= SEGMENT_BYTES) this.rotate();
  }

  /** Ends the present segment. Gives the number of the next, which holds all that follows. */
  rotate(): number {
    if (this.file === undefined) return this.current;
    closeSync(this.file);
    this.file = undefined;
    return ++this.current;
  }

  /** Waits until all that has been appended would survive a power cut. Callers share flushes. */
  flush(): Promise<void> {
    this.nextFlush ??= this.lastFlush.then(() => {
      const flush = this.flushFiles();
      this.nextFlush = undefined;
      this.lastFlush = flush.catch(() => undefined);
      return flush;
    });
    return this.nextFlush;
  }

  async removeBefore(firstKept: number): Promise<void> {
    const paths: string[] = [];
    for (const segment of this.sizes.keys()) {
      if (segment >= firstKept) break;
      this.sizes.delete(segment);
      this.unflushed.delete(this.pathOf(segment));
      paths.push(this.pathOf(segment));
    }
    for (const path of paths) await rm(path, { force: true });
  }

  /** Only before the first append. */
  removeFrom(firstRemoved: number): void {
    for (const segment of this.sizes.keys()) {
      if (segment < firstRemoved) continue;
      rmSync(this.pathOf(segment));
      this.sizes.delete(segment);
    }
  }

  /** Gives a segment's size. One from a newer release stops us here, before anything is changed. */
  private inspect(segment: number): number {
    const path = this.pathOf(segment);
    const file = openSync(path, "r");
    try {
      const header = Buffer.alloc(FILE_HEADER_BYTES);
      if (readFully(file, header, 0)) hasFileHeader(header, this.format, path);
      return fstatSync(file).size;
    } finally {
      closeSync(file);
    }
  }

  private async flushFiles(): Promise<void> {
    const paths = [...this.unflushed];
    this.unflushed.clear();
    for (const path of paths) {
      await flushToDisk(path).catch((error: unknown) => {
        if (codeOf(error) !== "ENOENT") throw error;
      });
    }
  }

  private abandonSegment(intactBytes: number): void {
    try {
      ftruncateSync(this.file as number, intactBytes);
    } catch {
      // Readers pass over the torn frame.
    }
    this.rotate();
  }
}
