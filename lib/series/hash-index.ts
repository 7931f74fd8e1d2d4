export interface HashIndexState {
  slots: Int32Array;
  size: number;
}

export const NOT_FOUND = -1;

const EMPTY = 0;
const MAX_LOAD = 0.7;

/**
 * Maps 32-bit hashes to ids by linear probing. Ids may share a hash, so callers walk the candidates
 * with `first` and `next` and compare the keys, which they keep themselves.
 */
export class HashIndex {
  /** Two integers a slot: the hash, and the id plus one. */
  private slots: Int32Array;
  private mask: number;
  private size: number;

  constructor(state?: HashIndexState) {
    this.slots = state?.slots ?? new Int32Array(16);
    this.mask = this.slots.length / 2 - 1;
    this.size = state?.size ?? 0;
  }

  /** The first slot with this hash. */
  first(hash: number): number {
    return this.next(hash, hash - 1);
  }

  next(hash: number, previousSlot: number): number {
    const { slots, mask } = this;
    for (let slot = (previousSlot + 1) & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot * 2 + 1] === EMPTY) return NOT_FOUND;
      if (slots[slot * 2] === hash) return slot;
    }
  }

  idAt(slot: number): number {
    return this.slots[slot * 2 + 1] - 1;
  }

  add(hash: number, id: number): void {
    if (++this.size > this.mask * MAX_LOAD) this.grow();
    this.place(hash, id + 1);
  }

  remove(hash: number, id: number): void {
    let hole = this.first(hash);
    while (hole !== NOT_FOUND && this.idAt(hole) !== id) hole = this.next(hash, hole);
    if (hole === NOT_FOUND) return;

    // Moving later entries back leaves no tombstones, so churn never slows the lookups.
    const { slots, mask } = this;
    for (let slot = (hole + 1) & mask; slots[slot * 2 + 1] !== EMPTY; slot = (slot + 1) & mask) {
      const distanceFromHome = (slot - slots[slot * 2]) & mask;
      if (distanceFromHome < ((slot - hole) & mask)) continue;
      slots.copyWithin(hole * 2, slot * 2, slot * 2 + 2);
      hole = slot;
    }
    slots[hole * 2 + 1] = EMPTY;
    this.size--;
  }

  save(): HashIndexState {
    return { slots: this.slots, size: this.size };
  }

  private place(hash: number, entry: number): void {
    const { slots, mask } = this;
    let slot = hash & mask;
    while (slots[slot * 2 + 1] !== EMPTY) slot = (slot + 1) & mask;
    slots[slot * 2] = hash;
    slots[slot * 2 + 1] = entry;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 2);
    this.mask = old.length - 1;
    for (let at = 0; at < old.length; at += 2) {
      if (old[at + 1] !== EMPTY) this.place(old[at], old[at + 1]);
    }
  }
}

/** Folds one word into a running 32-bit hash. */
export function mixHash(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}
