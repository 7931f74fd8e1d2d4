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
  /** The last answer of `namesOf`. */
  private readonly named = { set: NOT_FOUND, names: [] as readonly string[] };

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
    if (set === this.named.set) this.named.set = NOT_FOUND;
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
    const { words } = this.arena;
    if (words[set] !== length) return false;
    for (let position = 0; position < length; position++) {
      if (words[set + 1 + position] !== values[position]) return false;
    }
    return true;
  }

  /** Sets with the same names, asked about in a row, get the same array. */
  namesOf(set: number): readonly string[] {
    if (set !== this.named.set && !this.hasNamesOf(set, this.named.set)) {
      this.named.names = Array.from(this.pairsOf(set), (pair) => this.pairs.nameOf(pair));
    }
    this.named.set = set;
    return this.named.names;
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

  private hasNamesOf(set: number, other: number): boolean {
    const { words } = this.arena;
    if (other === NOT_FOUND || words[set] !== words[other]) return false;
    for (let at = words[set]; at > 0; at--) {
      const pair = words[set + at];
      const otherPair = words[other + at];
      if (pair !== otherPair && this.pairs.nameOf(pair) !== this.pairs.nameOf(otherPair)) {
        return false;
      }
    }
    return true;
  }
}

export function hashOfPairs(pairs: Int32Array, count: number): number {
  let hash = count;
  for (let position = 0; position < count; position++) hash = mixHash(hash, pairs[position]);
  return hash;
}
