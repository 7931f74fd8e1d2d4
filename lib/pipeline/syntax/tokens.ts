import { readString } from "@/lib/promql/literals";
import { PlacedError, type Span } from "./problem";

export interface Token extends Span {
  kind: "name" | "number" | "string" | "symbol" | "end";
  /** For a string, its value. */
  text: string;
  startsLine: boolean;
}

const BLANK = /\s+|\/\/.*|\/\*[^]*?\*\//y;
const PATTERNS: Array<[Token["kind"], RegExp]> = [
  ["name", /[\p{L}_][\p{L}\p{N}_]*/uy],
  ["number", /\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y],
  ["string", /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|`[^`]*`/y],
  ["symbol", /[=!<>]=|&&|\|\||\/(?!\*)|[-+*%^<>=!.,(){}[\]]/y],
];

const HINTS: Record<string, string> = {
  '"': 'this string does not end on its line; close it with ", or use `backticks`',
  "`": "this string never ends; close it with `",
  "/": "this comment never ends; close it with */",
  "'": 'strings take double quotes, as in "text"',
  "#": "comments start with //",
  ":": "write name = value, without a colon",
};

/** Escapes of single bytes go together, as several may make one character. */
const ESCAPES = /(?:\\x[\da-fA-F]{2}|\\[0-3][0-7]{2})+|\\(?:u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)/g;

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let startsLine = true;
  for (let start = 0; start < text.length;) {
    const blank = matchAt(BLANK, text, start);
    if (blank) {
      startsLine ||= blank.includes("\n");
      start += blank.length;
      continue;
    }
    const token = readToken(text, start, startsLine);
    tokens.push(token);
    start = token.end;
    startsLine = false;
  }
  tokens.push({ kind: "end", text: "", start: text.length, end: text.length, startsLine: true });
  return tokens;
}

function readToken(text: string, start: number, startsLine: boolean): Token {
  for (const [kind, pattern] of PATTERNS) {
    const raw = matchAt(pattern, text, start);
    if (!raw) continue;
    const value = kind === "string" ? unquote(raw, start) : raw;
    return { kind, text: value, start, end: start + raw.length, startsLine };
  }
  const character = String.fromCodePoint(text.codePointAt(start) ?? 0);
  const hint = HINTS[character] ?? `${JSON.stringify(character)} has no meaning here; remove it`;
  throw new PlacedError({ start, end: start + character.length }, hint);
}

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

/** Undoes Go's escapes in a string that starts at `start`. Backticks have none. */
function unquote(raw: string, start: number): string {
  const inner = raw.slice(1, -1);
  if (raw[0] === "`") return inner;
  return inner.replace(ESCAPES, (escape, at: number) => {
    const text = readString(`"${escape}"`);
    if (text !== undefined) return text;
    throw new PlacedError(
      { start: start + 1 + at, end: start + 1 + at + escape.length },
      "this is no escape of a character; double the backslash, or put the string in `backticks`",
    );
  });
}
