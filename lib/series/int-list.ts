/** A copy with room for at least `length` values. Doubling keeps the cost of growth constant. */
export function withRoomFor(values: Int32Array, length: number): Int32Array {
  const grown = new Int32Array(Math.max(length, values.length * 2));
  grown.set(values);
  return grown;
}

/** A growable list of 32-bit integers that the garbage collector never has to walk. */
export class IntList {
  length: number;

  constructor(public values: Int32Array = new Int32Array(0)) {
    this.length = values.length;
  }

  push(value: number): void {
    if (this.length === this.values.length) this.values = withRoomFor(this.values, 8);
    this.values[this.length++] = value;
  }

  /** Sets the length, and gives the values for the caller to fill. */
  resize(length: number): Int32Array {
    if (length > this.values.length) this.values = withRoomFor(this.values, length);
    this.length = length;
    return this.values;
  }

  pop(): number {
    return this.values[--this.length];
  }

  /** The values in use, not copied. */
  view(): Int32Array {
    return this.values.subarray(0, this.length);
  }
}
