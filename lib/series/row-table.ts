import { IntList, withRoomFor } from "./int-list";

export interface RowTableState {
  ints: Int32Array;
  freeRows: Int32Array;
}

/** Rows of a fixed width in one buffer, readable as integers and as floats. New rows are zeroed. */
export class RowTable {
  ints: Int32Array;
  floats: Float64Array;
  /** Rows at or past this have never been used. */
  end: number;
  private readonly freeRows: IntList;

  /** `intsPerRow` is even, so that floats stay aligned. */
  constructor(
    private readonly intsPerRow: number,
    state?: RowTableState,
  ) {
    this.ints = state?.ints ?? new Int32Array(0);
    this.floats = floatsOver(this.ints);
    this.end = this.ints.length / intsPerRow;
    this.freeRows = new IntList(state?.freeRows);
  }

  get size(): number {
    return this.end - this.freeRows.length;
  }

  add(): number {
    if (this.freeRows.length > 0) return this.freeRows.pop();
    const neededInts = (this.end + 1) * this.intsPerRow;
    if (neededInts > this.ints.length) {
      this.ints = withRoomFor(this.ints, neededInts);
      this.floats = floatsOver(this.ints);
    }
    return this.end++;
  }

  remove(row: number): void {
    this.ints.fill(0, row * this.intsPerRow, (row + 1) * this.intsPerRow);
    this.freeRows.push(row);
  }

  save(): RowTableState {
    const ints = this.ints.subarray(0, this.end * this.intsPerRow);
    return { ints, freeRows: this.freeRows.view() };
  }
}

function floatsOver(ints: Int32Array): Float64Array {
  return new Float64Array(ints.buffer, ints.byteOffset, ints.length / 2);
}
