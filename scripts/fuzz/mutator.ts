const MAX_INPUT_BYTES = 200_000;

const EDGE_BYTES = [0, 1, 0x7f, 0x80, 0xfe, 0xff];
const TOKENS = [
  ...`"'\`\\{}[]()<>,:=#$*&!-.+ \n\r\t\uFEFF\u2028é😀`,
  ...["__proto__", "constructor", "toString", "1e999", "NaN", "99999999999999999999", "\\u", "/*"],
];
const VALUES = ["null", "[]", "{}", "[null]", '""', "-1", "1e999", "2147483647", '"constructor"'];
const VALUE = /"[^"\n]{0,80}"|\w+|\[[^[\]]{0,80}\]|\{[^{}]{0,80}\}/g;

/** Makes inputs from valid ones. The same seed gives the same inputs. */
export class Mutator {
  constructor(
    private state: number,
    private readonly seeds: Buffer[],
  ) {}

  next(): Buffer {
    let input = this.pick(this.seeds);
    do input = this.mutate(input).subarray(0, MAX_INPUT_BYTES);
    while (this.below(2) === 0);
    return input;
  }

  private mutate(input: Buffer): Buffer {
    const start = this.below(input.length + 1);
    const piece = input.subarray(start, start + 1 + this.below(this.pick([2, 8, 64])));
    const splice = (removed: number, added: Buffer, at = start): Buffer =>
      Buffer.concat([input.subarray(0, at), added, input.subarray(at + removed)]);

    // A long run finds deep recursion and quadratic time. It is rare, as it is slow to try.
    if (this.below(300) === 0 && piece.length > 0) {
      const unit = this.pick([piece, Buffer.from(this.pick(TOKENS))]);
      return splice(0, Buffer.alloc(unit.length * this.pick([300, 10_000, 100_000]), unit));
    }
    return this.pick<() => Buffer>([
      () => splice(1, Buffer.of(input[start] ^ (1 << this.below(8)))),
      () => splice(1, Buffer.of(this.pick([...EDGE_BYTES, this.below(256)]))),
      () => splice(this.below(2), Buffer.from(this.pick(TOKENS))),
      () => splice(piece.length, Buffer.alloc(0)),
      () => splice(piece.length, Buffer.alloc(piece.length, 0xff)),
      () => splice(0, piece, this.below(input.length + 1)),
      () => {
        const other = this.pick(this.seeds);
        return splice(input.length, other.subarray(this.below(other.length + 1)));
      },
      () => {
        VALUE.lastIndex = start;
        const value = VALUE.exec(input.toString("latin1"));
        return value ? splice(value[0].length, Buffer.from(this.pick(VALUES)), value.index) : input;
      },
    ])();
  }

  private pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** A linear congruential generator, of which only the high bits are used. */
  private below(limit: number): number {
    this.state = (Math.imul(this.state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }
}
