import { isUtf8 } from "node:buffer";
import { parseDurationMs, SECOND_MS } from "@/lib/time/duration";

const SIMPLE_ESCAPES: Record<string, string> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\\": "\\",
};

const STRING_PIECE =
  /[^\\]+|\\(?:x[\da-fA-F]{2}|[0-3][0-7]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[^]|$)/g;
const MAX_CODE_POINT = 0x10ffff;

/** Reads a quoted string with Go's escapes; undefined if it is not closed or an escape is bad. */
export function readString(literal: string): string | undefined {
  const quote = literal[0];
  if (literal.length < 2 || !literal.endsWith(quote)) return undefined;
  const body = literal.slice(1, -1);
  if (quote === "`" || !body.includes("\\")) return body;

  // Hexadecimal and octal escapes stand for single bytes, so the string is put together as bytes.
  const pieces: Buffer[] = [];
  for (const [piece] of body.matchAll(STRING_PIECE)) {
    const bytes = piece[0] === "\\" ? readEscape(piece.slice(1), quote) : Buffer.from(piece);
    if (!bytes) return undefined;
    pieces.push(bytes);
  }
  const bytes = Buffer.concat(pieces);
  return isUtf8(bytes) ? bytes.toString() : undefined;
}

function readEscape(escape: string, quote: string): Buffer | undefined {
  if (escape.length <= 1) {
    const character = escape === quote ? quote : SIMPLE_ESCAPES[escape];
    return character === undefined ? undefined : Buffer.from(character);
  }
  if (/^\d/.test(escape)) return Buffer.of(parseInt(escape, 8));
  const code = parseInt(escape.slice(1), 16);
  if (escape[0] === "x") return Buffer.of(code);
  return code > MAX_CODE_POINT ? undefined : Buffer.from(String.fromCodePoint(code));
}

/** Reads a number without a sign. A duration counts as its seconds. */
export function readNumber(literal: string): number {
  const durationMs = parseDurationMs(literal);
  if (durationMs !== undefined) return durationMs / SECOND_MS;
  if (literal.toLowerCase() === "inf") return Infinity;
  if (/^0[0-7]+$/.test(literal)) return parseInt(literal, 8);
  return Number(literal.replaceAll("_", ""));
}
