import { UserError } from "@/lib/errors/user-error";

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

/** Reads a file as people save it: UTF-8 or UTF-16, with or without a mark, with any line ends. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lossy = normalizeLineEnds(new TextDecoder(encoding).decode(bytes));
    throw notText(lossy, lossy.indexOf("\uFFFD"), `this is not valid ${encoding.toUpperCase()}`);
  }
  text = normalizeLineEnds(text);
  if (text.includes("\0")) throw notText(text, text.indexOf("\0"), "this is a zero byte, not text");
  return text;
}

/** Spells an offset as "line 3, column 7", both counted from 1. */
export function describePosition(text: string, offset: number): string {
  let line = 1;
  let lineStart = 0;
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", end + 1)) {
    line++;
    lineStart = end + 1;
  }
  return `line ${line}, column ${offset - lineStart + 1}`;
}

function detectEncoding([first, second]: Uint8Array): Encoding {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows in the zero half of an opening ASCII character.
  if (first > 0 && second === 0) return "utf-16le";
  if (first === 0 && second > 0) return "utf-16be";
  return "utf-8";
}

/** Works on bytes, as `replace` takes gigabytes for a large text that is all line ends. */
function normalizeLineEnds(text: string): string {
  if (!text.includes("\r")) return text;
  const bytes = new TextEncoder().encode(text);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] !== CARRIAGE_RETURN) bytes[length++] = bytes[at];
    else if (bytes[at + 1] !== LINE_FEED) bytes[length++] = LINE_FEED;
  }
  return new TextDecoder().decode(bytes.subarray(0, length));
}

function notText(text: string, offset: number, cause: string): UserError {
  return new UserError(`${describePosition(text, offset)}: ${cause}; save the file as UTF-8`);
}
