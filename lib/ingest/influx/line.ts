export interface Point {
  measurement: string;
  tags: Array<[key: string, value: string]>;
  /** Without the strings, which Prometheus cannot hold. */
  fields: Array<[key: string, value: number]>;
  /** In the request's precision. */
  timestamp: bigint | undefined;
}

export class LineError extends Error {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

// A backslash takes the next character with it, so that an escaped separator ends nothing.
const MEASUREMENT = /(?:[^\\, \n]+|\\[^\n]?)*/y;
const KEY = /(?:[^\\,= \n]+|\\[^\n]?)*/y;
const TAG_VALUE = MEASUREMENT;
const STRING = /"[^"\\]*(?:\\[^][^"\\]*)*"/y;
const BARE_VALUE = /[^, \t\n]*/y;
const BLANKS = /[ \t]*/y;
const BLANK_LINES_OR_COMMENT = /[ \t\n]*(?:#[^\n]*)?/y;

const FLOAT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const INTEGER = /^(?:[+-]?\d+i|\d+u)$/;
const TRUE = /^(?:t|T|true|True|TRUE)$/;
const FALSE = /^(?:f|F|false|False|FALSE)$/;
const TIMESTAMP = /^-?\d{1,19}$/;

/** Reads Influx line protocol, whose lines end in line feeds. A quoted string may span them. */
export class LineReader {
  private at = 0;

  constructor(private readonly text: string) {}

  *points(): Generator<Point> {
    while (this.at < this.text.length) {
      if (this.match(BLANK_LINES_OR_COMMENT) === "") yield this.readPoint();
    }
  }

  private readPoint(): Point {
    const measurement = this.readName(MEASUREMENT, "a measurement");
    const tags: Point["tags"] = [];
    while (this.accept(",")) {
      tags.push([this.readKey("tag"), this.readName(TAG_VALUE, "a tag's value")]);
    }

    if (this.match(BLANKS) === "") throw this.expected("a space, and then a field such as value=1");
    const fields: Point["fields"] = [];
    do {
      const key = this.readKey("field");
      const value = this.readFieldValue();
      if (value !== undefined) fields.push([key, value]);
    } while (this.accept(","));

    this.match(BLANKS);
    const timestamp = this.readTimestamp();
    this.match(BLANKS);
    if (this.at < this.text.length && !this.accept("\n")) {
      throw this.expected("the end of the line");
    }
    return { measurement, tags, fields, timestamp };
  }

  private readKey(kind: "tag" | "field"): string {
    const key = this.readName(KEY, `a ${kind}'s key`);
    if (!this.accept("=")) throw this.expected(`"=" and the ${kind}'s value`);
    return key;
  }

  private readName(pattern: RegExp, what: string): string {
    const name = this.match(pattern);
    if (name === "") throw this.expected(what);
    return name.includes("\\") ? name.replace(/\\([,= \\])/g, "$1") : name;
  }

  private readFieldValue(): number | undefined {
    if (this.text[this.at] === '"') {
      if (this.match(STRING) === "") throw this.expected("this string to have a closing quote");
      return undefined;
    }
    const start = this.at;
    const value = this.match(BARE_VALUE);
    if (FLOAT.test(value)) return Number(value);
    if (INTEGER.test(value)) return Number(value.slice(0, -1));
    if (TRUE.test(value)) return 1;
    if (FALSE.test(value)) return 0;
    throw this.expected('a field\'s value such as 1.5, 2i, true or "text"', start);
  }

  private readTimestamp(): bigint | undefined {
    const start = this.at;
    const text = this.match(BARE_VALUE);
    if (text === "") return undefined;
    if (!TIMESTAMP.test(text)) throw this.expected("a timestamp, as a whole number", start);
    return BigInt(text);
  }

  private match(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const start = this.at;
    if (pattern.test(this.text)) this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  private accept(character: string): boolean {
    if (this.text[this.at] !== character) return false;
    this.at++;
    return true;
  }

  private expected(what: string, offset = this.at): LineError {
    return new LineError(`expected ${what}`, offset);
  }
}
