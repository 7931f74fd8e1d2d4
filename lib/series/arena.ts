import { withRoomFor } from "./int-list";

export interface ArenaState {
  words: Int32Array;
  freeBlocks: Array<[size: number, address: number]>;
}

const NO_BLOCK = 0;

/** Blocks of 32-bit words in one buffer. A freed block is reused by the next one of its size. */
export class Arena {
  words: Int32Array;
  private end: number;
  /** By size, the first free block; each holds the address of the next. */
  private readonly freeBlocks: Map<number, number>;

  constructor(state?: ArenaState) {
    // Word 0 is never handed out, so that the address 0 can mean "none".
    this.words = state?.words ?? new Int32Array(1);
    this.end = this.words.length;
    this.freeBlocks = new Map(state?.freeBlocks);
  }

  allocate(size: number): number {
    const reused = this.freeBlocks.get(size) ?? NO_BLOCK;
    if (reused !== NO_BLOCK) {
      this.freeBlocks.set(size, this.words[reused]);
      return reused;
    }
    const address = this.end;
    this.end += size;
    if (this.end > this.words.length) this.words = withRoomFor(this.words, this.end);
    return address;
  }

  free(address: number, size: number): void {
    this.words[address] = this.freeBlocks.get(size) ?? NO_BLOCK;
    this.freeBlocks.set(size, address);
  }

  save(): ArenaState {
    return { words: this.words.subarray(0, this.end), freeBlocks: [...this.freeBlocks] };
  }
}
