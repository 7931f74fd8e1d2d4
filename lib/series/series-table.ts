import { FINGERPRINT_INTS } from "@/lib/remote-write/kernel";
import { HashIndex, NOT_FOUND, type HashIndexState } from "./hash-index";
import { withRoomFor } from "./int-list";
import { RowTable, type RowTableState } from "./row-table";

export interface SeriesTableState {
  rows: RowTableState;
  details: Int32Array;
  index: HashIndexState;
}

// All that a sample touches is in one row of 64 bytes, which starts with the fingerprint.
const ROW_INTS = 16;
const ROW_FLOATS = 8;

/** The floats of a row. */
export enum Reading {
  /** Of the latest sample or stale marker; -Infinity before the first. */
  timestampMs = 2,
  value = 3,
  /** The latest finite value, from which the next increase is measured; NaN before the first. */
  baseline = 4,
}

/** The integers of a row. */
export enum Field {
  flags = 10,
  stream = 11,
  /** The series' group in its stream's fold. */
  group = 12,
  /** The low 32 bits of the last output batch that held the raw series. */
  batch = 13,
  /** The low 32 bits of the arrival time, in seconds, of the last write. */
  seenAt = 14,
  /** The time between the last two samples; 0 until there are two. */
  stepMs = 15,
}

/** An alias has no samples of its own, and uses their fields for these. */
export enum AliasField {
  series = 11,
  replicaPair = 12,
  clusterPair = 15,
}

/** Integers that no sample needs, kept apart so that rows stay small. */
export enum Detail {
  labels = 0,
  memberPosition = 1,
}
const DETAIL_INTS = 2;

export enum Flag {
  inUse = 1,
  /** Its latest sample is a number, not a stale marker or a histogram. */
  live = 2,
  /** Its latest sample is a native histogram. */
  native = 4,
  /** A fold that has ended still needs its samples. */
  draining = 8,
  /** Other bytes for the same series: a replica's, or labels that are not in their plain form. */
  alias = 16,
  replica = 32,
}

/** The state of every known series, found by the fingerprint of its label bytes. */
export class SeriesTable {
  private readonly rows: RowTable;
  private readonly index: HashIndex;
  private details: Int32Array;

  constructor(state?: SeriesTableState) {
    this.rows = new RowTable(ROW_INTS, state?.rows);
    this.index = new HashIndex(state?.index);
    this.details = state?.details ?? new Int32Array(0);
  }

  get size(): number {
    return this.rows.size;
  }

  /** Every series is a number below this; those without `Flag.inUse` are free. */
  get end(): number {
    return this.rows.end;
  }

  find(fingerprints: Int32Array, at: number): number {
    const { index } = this;
    const hash = fingerprints[at];
    for (let slot = index.first(hash); slot !== NOT_FOUND; slot = index.next(hash, slot)) {
      if (this.matches(index.idAt(slot), fingerprints, at)) return index.idAt(slot);
    }
    return NOT_FOUND;
  }

  /**
   * Senders keep their series in order, and rows are made in that order. So the row after the last
   * one found is tried first, which spares the index and its miss in the cache.
   */
  findAfter(previous: number, fingerprints: Int32Array, at: number): number {
    const next = previous + 1;
    return next < this.end && this.matches(next, fingerprints, at)
      ? next
      : this.find(fingerprints, at);
  }

  add(fingerprints: Int32Array, at: number): number {
    const series = this.rows.add();
    const neededDetails = (series + 1) * DETAIL_INTS;
    if (neededDetails > this.details.length) {
      this.details = withRoomFor(this.details, neededDetails);
    }
    for (let word = 0; word < FINGERPRINT_INTS; word++) {
      this.rows.ints[series * ROW_INTS + word] = fingerprints[at + word];
    }
    this.set(series, Field.flags, Flag.inUse);
    this.setReading(series, Reading.timestampMs, -Infinity);
    this.setReading(series, Reading.baseline, NaN);
    this.index.add(fingerprints[at], series);
    return series;
  }

  /** Keeps the row, but `find` no longer gives it. */
  hide(series: number): void {
    const row = series * ROW_INTS;
    this.index.remove(this.rows.ints[row], series);
    this.rows.ints.fill(0, row, row + FINGERPRINT_INTS);
  }

  remove(series: number): void {
    this.hide(series);
    this.rows.remove(series);
  }

  get(series: number, field: Field | AliasField): number {
    return this.rows.ints[series * ROW_INTS + field];
  }

  set(series: number, field: Field | AliasField, value: number): void {
    this.rows.ints[series * ROW_INTS + field] = value;
  }

  reading(series: number, reading: Reading): number {
    return this.rows.floats[series * ROW_FLOATS + reading];
  }

  setReading(series: number, reading: Reading, value: number): void {
    this.rows.floats[series * ROW_FLOATS + reading] = value;
  }

  detail(series: number, detail: Detail): number {
    return this.details[series * DETAIL_INTS + detail];
  }

  setDetail(series: number, detail: Detail, value: number): void {
    this.details[series * DETAIL_INTS + detail] = value;
  }

  has(series: number, flag: number): boolean {
    return (this.rows.ints[series * ROW_INTS + Field.flags] & flag) !== 0;
  }

  /** False for a free row and for an alias. */
  isSeries(row: number): boolean {
    return (this.get(row, Field.flags) & (Flag.inUse | Flag.alias)) === Flag.inUse;
  }

  setFlag(series: number, flag: number, isSet: boolean): void {
    const flags = this.get(series, Field.flags);
    this.set(series, Field.flags, isSet ? flags | flag : flags & ~flag);
  }

  save(): SeriesTableState {
    const details = this.details.subarray(0, this.end * DETAIL_INTS);
    return { rows: this.rows.save(), details, index: this.index.save() };
  }

  private matches(series: number, fingerprints: Int32Array, at: number): boolean {
    const { ints } = this.rows;
    const row = series * ROW_INTS;
    return (
      ints[row] === fingerprints[at] &&
      ints[row + 1] === fingerprints[at + 1] &&
      ints[row + 2] === fingerprints[at + 2] &&
      ints[row + 3] === fingerprints[at + 3]
    );
  }
}
