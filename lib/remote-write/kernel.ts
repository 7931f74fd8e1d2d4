import { randomBytes } from "node:crypto";
import { KERNEL_BASE64 } from "./generated/kernel-binary";

type Address = { value: number };

interface KernelExports {
  memory: WebAssembly.Memory;
  KEY: Address;
  KEY_BYTES: Address;
  FINGERPRINT: Address;
  FREE_MEMORY: Address;
  commonPrefix(a: number, b: number, limit: number): number;
  fingerprint(start: number, end: number): void;
  uncompress(input: number, inputEnd: number, output: number, outputEnd: number): number;
}

/** A fingerprint is 128 bits: four integers in a row of an array. */
export const FINGERPRINT_INTS = 4;
/** The most that `fingerprintOf` takes. */
const SCRATCH_BYTES = 128 * 1024;

const PAGE_BYTES = 64 * 1024;
/** The kernel reads and writes whole vectors, and so a little past the end of each region. */
const SPARE_BYTES = 128;

const kernelModule = new WebAssembly.Module(Buffer.from(KERNEL_BASE64, "base64"));

/** The code in ./assembly, with a memory that holds one decompressed message at a time. */
export class Kernel {
  /** The whole memory, as bytes and as a view. Both are replaced when it grows. */
  bytes!: Buffer;
  view!: DataView;
  readonly key: Uint8Array;
  readonly messageStart: number;
  private readonly exports: KernelExports;
  private readonly scratchStart: number;
  private result!: Int32Array;

  /** Fingerprints can be compared only under the same key. Without one, a new one is made. */
  constructor(key?: Uint8Array) {
    this.exports = new WebAssembly.Instance(kernelModule).exports as unknown as KernelExports;
    this.scratchStart = this.exports.FREE_MEMORY.value;
    this.messageStart = this.scratchStart + SCRATCH_BYTES + SPARE_BYTES;
    this.key = key ?? randomBytes(this.exports.KEY_BYTES.value);
    this.reserve(this.messageStart);
    this.bytes.set(this.key, this.exports.KEY.value);
  }

  /** Decodes a snappy block, less its length prefix, to `messageStart`. False if it is damaged. */
  uncompress(elements: Uint8Array, messageBytes: number): boolean {
    const messageEnd = this.messageStart + messageBytes;
    const input = messageEnd + SPARE_BYTES;
    const inputEnd = input + elements.length;
    this.reserve(inputEnd + SPARE_BYTES);
    this.bytes.set(elements, input);
    return this.exports.uncompress(input, inputEnd, this.messageStart, messageEnd) !== 0;
  }

  /** How many bytes, up to the limit, are the same from these two places of the memory on. */
  commonPrefix(a: number, b: number, limit: number): number {
    return this.exports.commonPrefix(a, b, limit);
  }

  /** Puts the fingerprint of a run of the memory into `target`, from `at` on. */
  fingerprint(start: number, end: number, target: Int32Array, at: number): void {
    this.exports.fingerprint(start, end);
    const { result } = this;
    target[at] = result[0];
    target[at + 1] = result[1];
    target[at + 2] = result[2];
    target[at + 3] = result[3];
  }

  fingerprintOf(bytes: Uint8Array): Int32Array {
    const fingerprint = new Int32Array(FINGERPRINT_INTS);
    this.bytes.subarray(this.scratchStart, this.scratchStart + SCRATCH_BYTES).set(bytes);
    this.fingerprint(this.scratchStart, this.scratchStart + bytes.length, fingerprint, 0);
    return fingerprint;
  }

  private reserve(byteCount: number): void {
    const { memory, FINGERPRINT } = this.exports;
    const missingBytes = byteCount - memory.buffer.byteLength;
    if (missingBytes <= 0) return;
    memory.grow(Math.ceil(missingBytes / PAGE_BYTES));
    this.bytes = Buffer.from(memory.buffer);
    this.view = new DataView(memory.buffer);
    this.result = new Int32Array(memory.buffer, FINGERPRINT.value, FINGERPRINT_INTS);
  }
}
