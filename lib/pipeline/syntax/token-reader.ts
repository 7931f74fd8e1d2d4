import { PlacedError } from "./problem";
import { tokenize, type Token } from "./tokens";

const MAX_DEPTH = 100;

/** Walks through a text's tokens for a parser. */
export class TokenReader {
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;

  constructor(text: string) {
    this.tokens = tokenize(text);
  }

  get next(): Token {
    return this.tokens[this.position];
  }

  get last(): Token {
    return this.tokens[this.position - 1];
  }

  take(): Token {
    return this.next.kind === "end" ? this.next : this.tokens[this.position++];
  }

  isAt(symbol: string): boolean {
    return this.next.kind === "symbol" && this.next.text === symbol;
  }

  accept(symbol: string): boolean {
    if (!this.isAt(symbol)) return false;
    this.take();
    return true;
  }

  expect(symbol: string, wanted = symbol): void {
    if (!this.accept(symbol)) this.fail(wanted);
  }

  /** A string is never repeated: it may be a password. */
  fail(wanted: string): never {
    const { kind, text } = this.next;
    const found = kind === "end" ? "the end" : kind === "string" ? "a string" : text;
    throw new PlacedError(this.next, `expected ${wanted}, but found ${found}`);
  }

  /** Reads items between commas, up to and with the closing symbol. */
  list<Item>(closing: string, readItem: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.accept(closing)) {
      items.push(readItem());
      if (!this.isAt(closing)) this.expect(",", `a comma or ${closing}`);
    }
    return items;
  }

  /** Counts one level of the tree that `read` builds, or more if it calls `deepen`. */
  nested<Result>(read: () => Result): Result {
    const { depth } = this;
    this.deepen();
    const result = read();
    this.depth = depth;
    return result;
  }

  deepen(): void {
    if (++this.depth <= MAX_DEPTH) return;
    throw new PlacedError(this.next, `this is nested over ${MAX_DEPTH} deep; simplify it`);
  }
}
