import { Arena, type ArenaState } from "./arena";
import { mixHash, NOT_FOUND } from "./hash-index";
import type { IntList } from "./int-list";
import { LabelPairs, type LabelPairsState } from "./label-pairs";

export interface LabelSetsState {
  pairs: LabelPairsState;
  arena: ArenaState;
}

/** Lists of label pairs, sorted by name, at four bytes a label. A set is known by a number. */
export class LabelSets {
  readonly pairs: LabelPairs;
  private readonly arena: Arena;

  constructor(state?: LabelSetsState) {
    this.pairs = new LabelPairs(state?.pairs);
    this.arena = new Arena(state?.arena);
  }

  /** Makes a set that retains these pairs. */
  add(pairs: IntList): number {
    for (let position = 0; position < pairs.length; position++) {
      this.pairs.retain(pairs.values[position]);
    }
    return this.adopt(pairs);
  }

  /** Makes a set of pairs that the caller has retained for it. */
  adopt({ values, length }: IntList): number {
    const set = this.arena.allocate(length + 1);
    const { words } = this.arena;
    words[set] = length;
    for (let position = 0; position < length; position++) {
      words[set + 1 + position] = values[position];
    }
    return set;
  }

  remove(set: number): void {
    const size = this.sizeOf(set);
    for (let position = 0; position < size; position++) {
      this.pairs.release(this.pairAt(set, position));
    }
    this.arena.free(set, size + 1);
  }

  sizeOf(set: number): number {
    return this.arena.words[set];
  }

  pairAt(set: number, position: number): number {
    return this.arena.words[set + 1 + position];
  }

  /** Valid until the next set is added. */
  pairsOf(set: number): Int32Array {
    return this.arena.words.subarray(set + 1, set + 1 + this.sizeOf(set));
  }

  equals(set: number, { values, length }: IntList): boolean {
    if (this.sizeOf(set) !== length) return false;
    for (let position = 0; position < length; position++) {
      if (this.pairAt(set, position) !== values[position]) return false;
    }
    return true;
  }

  namesOf(set: number): string[] {
    return Array.from(this.pairsOf(set), (pair) => this.pairs.nameOf(pair));
  }

  hasNames(set: number, names: readonly string[]): boolean {
    if (this.sizeOf(set) !== names.length) return false;
    for (let position = 0; position < names.length; position++) {
      if (this.pairs.nameOf(this.pairAt(set, position)) !== names[position]) return false;
    }
    return true;
  }

  findPair(set: number, name: string): number {
    const size = this.sizeOf(set);
    for (let position = 0; position < size; position++) {
      const pair = this.pairAt(set, position);
      if (this.pairs.nameOf(pair) === name) return pair;
    }
    return NOT_FOUND;
  }

  /** As in PromQL, a label that is missing has the value "". */
  valueOf(set: number, name: string): string {
    const pair = this.findPair(set, name);
    return pair === NOT_FOUND ? "" : this.pairs.valueOf(pair);
  }

  toRecord(set: number): Record<string, string> {
    const { pairs } = this;
    return Object.fromEntries(
      Array.from(this.pairsOf(set), (pair) => [pairs.nameOf(pair), pairs.valueOf(pair)]),
    );
  }

  save(): LabelSetsState {
    return { pairs: this.pairs.save(), arena: this.arena.save() };
  }
}

export function hashOfPairs(pairs: Int32Array, count: number): number {
  let hash = count;
  for (let position = 0; position < count; position++) hash = mixHash(hash, pairs[position]);
  return hash;
}
