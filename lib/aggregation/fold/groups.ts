import { HashIndex, NOT_FOUND, type HashIndexState } from "@/lib/series/hash-index";
import type { IntList } from "@/lib/series/int-list";
import { hashOfPairs, type LabelSets } from "@/lib/series/label-sets";
import { RowTable, type RowTableState } from "@/lib/series/row-table";

export interface GroupsState {
  rows: RowTableState;
  index: HashIndexState;
}

const ROW_INTS = 8;
const ROW_FLOATS = 4;

export enum GroupReading {
  /** What `sum:counter` has added up. */
  total = 0,
  /** The time of the last point or stale marker; -Infinity before the first. */
  writtenAtMs = 1,
}

export enum GroupField {
  /** 0 in a free row. */
  labels = 4,
  members = 5,
  batch = 6,
  /** 1 while the store holds a value for it that no stale marker has ended. */
  isPublished = 7,
}

/** A fold's groups: one for each set of output labels, for as long as it has members. */
export class Groups {
  private readonly rows: RowTable;
  private readonly index: HashIndex;

  constructor(
    private readonly labelSets: LabelSets,
    state?: GroupsState,
  ) {
    this.rows = new RowTable(ROW_INTS, state?.rows);
    this.index = new HashIndex(state?.index);
  }

  get size(): number {
    return this.rows.size;
  }

  /** Every group is a number below this. */
  get end(): number {
    return this.rows.end;
  }

  addMember(pairs: IntList): number {
    const group = this.findOrAdd(pairs);
    this.set(group, GroupField.members, this.get(group, GroupField.members) + 1);
    return group;
  }

  removeMember(group: number): void {
    const members = this.get(group, GroupField.members) - 1;
    this.set(group, GroupField.members, members);
    if (members > 0) return;

    const set = this.get(group, GroupField.labels);
    const pairs = this.labelSets.pairsOf(set);
    this.index.remove(hashOfPairs(pairs, pairs.length), group);
    this.labelSets.remove(set);
    this.rows.remove(group);
  }

  get(group: number, field: GroupField): number {
    return this.rows.ints[group * ROW_INTS + field];
  }

  set(group: number, field: GroupField, value: number): void {
    this.rows.ints[group * ROW_INTS + field] = value;
  }

  reading(group: number, reading: GroupReading): number {
    return this.rows.floats[group * ROW_FLOATS + reading];
  }

  setReading(group: number, reading: GroupReading, value: number): void {
    this.rows.floats[group * ROW_FLOATS + reading] = value;
  }

  dispose(): void {
    for (let group = 0; group < this.end; group++) {
      const set = this.get(group, GroupField.labels);
      if (set !== 0) this.labelSets.remove(set);
    }
  }

  save(): GroupsState {
    return { rows: this.rows.save(), index: this.index.save() };
  }

  private findOrAdd(pairs: IntList): number {
    const { index, labelSets } = this;
    const hash = hashOfPairs(pairs.values, pairs.length);
    for (let slot = index.first(hash); slot !== NOT_FOUND; slot = index.next(hash, slot)) {
      const group = index.idAt(slot);
      if (labelSets.equals(this.get(group, GroupField.labels), pairs)) return group;
    }
    const group = this.rows.add();
    this.set(group, GroupField.labels, labelSets.add(pairs));
    this.setReading(group, GroupReading.writtenAtMs, -Infinity);
    index.add(hash, group);
    return group;
  }
}
