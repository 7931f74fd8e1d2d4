/** What a window holds for each group. */
export enum Cell {
  count = 0,
  sum = 1,
  min = 2,
  max = 3,
  increase = 4,
}
export const CELL_FLOATS = 5;

export type WindowsState = Array<Float64Array | undefined>;

/** A fold's open windows, by their position after the last closed one. */
export class Windows {
  /** New windows start as large as the largest so far, so that they seldom grow. */
  private usualFloats = 0;

  constructor(private open: WindowsState = []) {}

  addValue(position: number, group: number, value: number): void {
    const cells = this.cellsFor(position, group);
    const at = group * CELL_FLOATS;
    const isFirst = cells[at + Cell.count]++ === 0;
    cells[at + Cell.sum] += value;
    // As in PromQL, NaN is the minimum or maximum only if there is nothing else.
    const min = cells[at + Cell.min];
    const max = cells[at + Cell.max];
    if (isFirst || value < min || Number.isNaN(min)) cells[at + Cell.min] = value;
    if (isFirst || value > max || Number.isNaN(max)) cells[at + Cell.max] = value;
  }

  addIncrease(position: number, group: number, increase: number): void {
    this.cellsFor(position, group)[group * CELL_FLOATS + Cell.increase] += increase;
  }

  /** Closes the first window. Its cells cover this many groups at least. */
  takeFirst(groupCount: number): Float64Array {
    const cells = this.cellsFor(0, groupCount);
    this.open.shift();
    return cells;
  }

  /** Closes the first windows, and gives those that hold anything. */
  takeMany(count: number): Float64Array[] {
    const taken = this.open.slice(0, count).filter((cells) => cells !== undefined);
    this.open = [...this.open.slice(count)];
    return taken;
  }

  save(): WindowsState {
    return this.open;
  }

  private cellsFor(position: number, group: number): Float64Array {
    const cells = position < this.open.length ? this.open[position] : undefined;
    const neededFloats = (group + 1) * CELL_FLOATS;
    if (cells !== undefined && neededFloats <= cells.length) return cells;

    if (neededFloats > this.usualFloats) this.usualFloats = neededFloats * 2;
    const grown = new Float64Array(this.usualFloats);
    if (cells) grown.set(cells);
    this.open[position] = grown;
    return grown;
  }
}
