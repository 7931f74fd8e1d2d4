import { randomInt } from "node:crypto";
import { encodeLabel, readPlainLabel } from "@/lib/remote-write/label";
import { Arena, type ArenaState } from "./arena";
import { HashIndex, mixHash, NOT_FOUND, type HashIndexState } from "./hash-index";
import { LabelNames, type LabelNamesState } from "./label-names";

export interface LabelPairsState {
  seed: number;
  arena: ArenaState;
  index: HashIndexState;
  names: LabelNamesState;
}

// A pair's block: these words, then its bytes, padded with zeros.
const USES = 0;
const HASH = 1;
const NAME = 2;
const BYTE_LENGTH = 3;
const VALUE_OFFSET = 4;
const HEADER_WORDS = 5;

/**
 * Keeps each distinct name and value once, as the bytes of its remote write field, however many
 * series have it. A pair is known by a number, and lives while anything retains it.
 */
export class LabelPairs {
  private readonly seed: number;
  private readonly arena: Arena;
  private readonly index: HashIndex;
  private readonly names: LabelNames;

  constructor(state?: LabelPairsState) {
    this.seed = state?.seed ?? randomInt(2 ** 31);
    this.arena = new Arena(state?.arena);
    this.index = new HashIndex(state?.index);
    this.names = new LabelNames(state?.names);
  }

  /**
   * Retains the label field at `start`, without making a string if it is known. Gives NOT_FOUND
   * for a label that is not plain.
   */
  retainField(view: DataView, start: number, end: number): number {
    const pair = this.findOrAdd(view, start, end);
    if (pair !== NOT_FOUND) this.retain(pair);
    return pair;
  }

  /** The name and the value must not be empty. */
  retainLabel(name: string, value: string): number {
    const field = encodeLabel(name, value);
    const view = new DataView(field.buffer, field.byteOffset, field.length);
    return this.retainField(view, 0, field.length);
  }

  retain(pair: number): void {
    this.arena.words[pair + USES]++;
  }

  release(pair: number): void {
    const { words } = this.arena;
    if (--words[pair + USES] > 0) return;
    this.index.remove(words[pair + HASH], pair);
    this.names.release(words[pair + NAME]);
    this.arena.free(pair, blockSize(words[pair + BYTE_LENGTH]));
  }

  nameOf(pair: number): string {
    return this.names.nameOf(this.arena.words[pair + NAME]);
  }

  valueOf(pair: number): string {
    const { words } = this.arena;
    const bytes = Buffer.from(words.buffer, words.byteOffset + (pair + HEADER_WORDS) * 4);
    return bytes.toString("utf8", words[pair + VALUE_OFFSET], words[pair + BYTE_LENGTH]);
  }

  byteLengthOf(pair: number): number {
    return this.arena.words[pair + BYTE_LENGTH];
  }

  /** Writes the pair's field and returns its end. Up to three bytes past that are overwritten. */
  copyTo(pair: number, target: DataView, start: number): number {
    const { words } = this.arena;
    const end = start + words[pair + BYTE_LENGTH];
    let word = pair + HEADER_WORDS;
    for (let at = start; at < end; at += 4) target.setInt32(at, words[word++], true);
    return end;
  }

  save(): LabelPairsState {
    const { seed, arena, index, names } = this;
    return { seed, arena: arena.save(), index: index.save(), names: names.save() };
  }

  private findOrAdd(view: DataView, start: number, end: number): number {
    let hash = this.seed;
    for (let at = start; at < end; at += 4) hash = mixHash(hash, wordAt(view, at, end));

    const { index } = this;
    for (let slot = index.first(hash); slot !== NOT_FOUND; slot = index.next(hash, slot)) {
      const pair = index.idAt(slot);
      if (this.holds(pair, view, start, end)) return pair;
    }
    return this.add(view, start, end, hash);
  }

  private holds(pair: number, view: DataView, start: number, end: number): boolean {
    const { words } = this.arena;
    if (words[pair + BYTE_LENGTH] !== end - start) return false;
    let word = pair + HEADER_WORDS;
    for (let at = start; at < end; at += 4) {
      if (words[word++] !== wordAt(view, at, end)) return false;
    }
    return true;
  }

  private add(view: DataView, start: number, end: number, hash: number): number {
    const label = readPlainLabel(Buffer.from(view.buffer, view.byteOffset + start, end - start));
    if (!label) return NOT_FOUND;

    const pair = this.arena.allocate(blockSize(end - start));
    const { words } = this.arena;
    words[pair + USES] = 0;
    words[pair + HASH] = hash;
    words[pair + NAME] = this.names.retain(label.name);
    words[pair + BYTE_LENGTH] = end - start;
    words[pair + VALUE_OFFSET] = label.valueOffset;
    let word = pair + HEADER_WORDS;
    for (let at = start; at < end; at += 4) words[word++] = wordAt(view, at, end);
    this.index.add(hash, pair);
    return pair;
  }
}

function blockSize(byteLength: number): number {
  return HEADER_WORDS + Math.ceil(byteLength / 4);
}

/** The four bytes at `at`, with zeros in place of those at or past `end`. */
function wordAt(view: DataView, at: number, end: number): number {
  if (at + 4 <= end) return view.getInt32(at, true);
  let word = 0;
  for (let byte = end - 1; byte >= at; byte--) word = (word << 8) | view.getUint8(byte);
  return word;
}
