import { messageWithoutHeader, NO_STRUCTURED_DATA } from "./message";
import type { StructuredElement, SyslogMessage } from "./message";
import { parseRfc3339 } from "./timestamp";

/** The RFC's limits on length and characters are not held against a sender. */
const HEADER = /([1-9]\d?) ([^ ]+) ([^ ]+) ([^ ]+) ([^ ]+) ([^ ]+) /y;
const BYTE_ORDER_MARK = 0xfeff;
const SPACE = 32;
const QUOTE = 34;
const EQUALS = 61;
const OPEN = 91;
const BACKSLASH = 92;
const CLOSE = 93;

/** Reads what follows the priority, from `start`. */
export function parseRfc5424(line: string, priority: number, start: number): SyslogMessage {
  HEADER.lastIndex = start;
  const header = HEADER.exec(line);
  if (!header) {
    const problem = "the header lacks one of version, time, host, app, process and message id";
    return messageWithoutHeader(priority, line, problem);
  }
  const time = header[2] === "-" ? undefined : parseRfc3339(header[2]);
  if (!time && header[2] !== "-") {
    return messageWithoutHeader(priority, line, "the time is not like 2026-03-14T09:26:53Z");
  }

  let at = HEADER.lastIndex;
  let structuredData = NO_STRUCTURED_DATA;
  if (line.charCodeAt(at) === OPEN) {
    const elements: StructuredElement[] = [];
    while (at >= 0 && at < line.length && line.charCodeAt(at) === OPEN) {
      at = readElement(line, at + 1, elements);
    }
    structuredData = elements;
  } else {
    at = line[at] === "-" ? at + 1 : -1;
  }
  if (at < 0 || (at < line.length && line.charCodeAt(at) !== SPACE)) {
    const problem = 'the structured data is neither - nor like [id name="value"]';
    return messageWithoutHeader(priority, line, problem);
  }

  const hasMark = at + 1 < line.length && line.charCodeAt(at + 1) === BYTE_ORDER_MARK;
  return {
    priority,
    version: Number(header[1]),
    time,
    hostname: unlessNil(header[3]),
    appName: unlessNil(header[4]),
    procId: unlessNil(header[5]),
    msgId: unlessNil(header[6]),
    structuredData,
    text: line.slice(at + (hasMark ? 2 : 1)),
    problem: undefined,
  };
}

function unlessNil(field: string): string | undefined {
  return field === "-" ? undefined : field;
}

/** Adds the element whose id is at `start`. Gives the place after it, or -1 if it is malformed. */
function readElement(line: string, start: number, elements: StructuredElement[]): number {
  let at = endOfName(line, start);
  if (at === start) return -1;
  const element: StructuredElement = { id: line.slice(start, at), parameters: [] };
  elements.push(element);

  while (line.charCodeAt(at) === SPACE) {
    const nameEnd = endOfName(line, ++at);
    if (nameEnd === at) continue;
    if (line.charCodeAt(nameEnd) !== EQUALS || line.charCodeAt(nameEnd + 1) !== QUOTE) return -1;

    let end = nameEnd + 2;
    let hasEscape = false;
    for (; end < line.length && line.charCodeAt(end) !== QUOTE; end++) {
      if (line.charCodeAt(end) !== BACKSLASH) continue;
      hasEscape = true;
      end++;
    }
    const value = line.slice(nameEnd + 2, end);
    // The RFC knows three escapes, and wants any other backslash kept.
    const unescaped = hasEscape ? value.replace(/\\(["\\\]])/g, "$1") : value;
    element.parameters.push([line.slice(at, nameEnd), unescaped]);
    at = end + 1;
  }
  return line.charCodeAt(at) === CLOSE ? at + 1 : -1;
}

function endOfName(line: string, start: number): number {
  let at = start;
  for (; at < line.length; at++) {
    const code = line.charCodeAt(at);
    if (code === SPACE || code === EQUALS || code === CLOSE || code === QUOTE) break;
  }
  return at;
}
