import { readSync, writevSync } from "node:fs";
import { open } from "node:fs/promises";

/** One call moves at most 2 GiB, and a checksum covers at most 4. */
const CHUNK_BYTES = 1 << 28;

/** Writes every byte or throws: on a disk that is filling up, a write stops short without error. */
export function writeFully(file: number, parts: readonly Uint8Array[], position: number): number {
  let written = writevSync(file, parts, position);
  let partStart = 0;
  for (const part of parts) {
    while (written < partStart + part.length) {
      written += writevSync(file, [part.subarray(written - partStart)], position + written);
    }
    partStart += part.length;
  }
  return written;
}

/** Fills the target, and says whether the file was long enough for that. */
export function readFully(file: number, target: Uint8Array, position: number): boolean {
  for (let filled = 0; filled < target.length;) {
    const count = readSync(file, target, filled, target.length - filled, position + filled);
    if (count === 0) return false;
    filled += count;
  }
  return true;
}

export function* chunksOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Generator<Buffer> {
  for (let start = 0; start < byteLength; start += CHUNK_BYTES) {
    yield Buffer.from(buffer, byteOffset + start, Math.min(CHUNK_BYTES, byteLength - start));
  }
}

/** Waits until a file's content, or a folder's list of files, would survive a power cut. */
export async function flushToDisk(path: string): Promise<void> {
  const handle = await open(path, "r");
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}
