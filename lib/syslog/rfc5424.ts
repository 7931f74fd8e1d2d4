import { appended, messageWithoutHeader, NO_STRUCTURED_DATA } from "./message";
import type { StructuredElement, SyslogMessage } from "./message";
import { parseRfc3339 } from "./timestamp";

const BYTE_ORDER_MARK = 0xfeff;
const SPACE = 32;
const QUOTE = 34;
const DASH = 45;
const ZERO = 48;
const EQUALS = 61;
const OPEN = 91;
const BACKSLASH = 92;
const CLOSE = 93;

/**
 * Reads what follows the priority: from `start`, where there is a version and a space.
 * The RFC's limits on length and characters are not held against a sender.
 */
export function parseRfc5424(line: string, priority: number, start: number): SyslogMessage {
  const timeAt = nextField(line, start);
  const hostAt = nextField(line, timeAt);
  const appAt = nextField(line, hostAt);
  const procIdAt = nextField(line, appAt);
  const msgIdAt = nextField(line, procIdAt);
  const dataAt = nextField(line, msgIdAt);
  if (dataAt === 0) {
    const problem = "the header lacks one of time, host, app, process and message id";
    return messageWithoutHeader(priority, line, problem);
  }
  const time = parseRfc3339(line, timeAt, hostAt - 1);
  if (!time && fieldOf(line, timeAt, hostAt) !== undefined) {
    return messageWithoutHeader(priority, line, "the time is not like 2026-03-14T09:26:53Z");
  }

  let at = dataAt;
  let structuredData = NO_STRUCTURED_DATA;
  if (line.charCodeAt(at) === OPEN) {
    let elements: StructuredElement[] = [];
    while (at >= 0 && at < line.length && line.charCodeAt(at) === OPEN) {
      const element: StructuredElement = { id: "", parameters: [] };
      at = readElement(line, at + 1, element);
      elements = appended(elements, element);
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
    version: digitsOf(line, start, timeAt - 1),
    time,
    hostname: fieldOf(line, hostAt, appAt),
    appName: fieldOf(line, appAt, procIdAt),
    procId: fieldOf(line, procIdAt, msgIdAt),
    msgId: fieldOf(line, msgIdAt, dataAt),
    structuredData,
    text: line.slice(at + (hasMark ? 2 : 1)),
    problem: undefined,
  };
}

/** Where the field after this one starts; 0 if there is none, or if `at` is 0 already. */
function nextField(line: string, at: number): number {
  return at === 0 ? 0 : line.indexOf(" ", at) + 1;
}

function fieldOf(line: string, start: number, nextStart: number): string | undefined {
  const length = nextStart - 1 - start;
  const isNil = length === 0 || (length === 1 && line.charCodeAt(start) === DASH);
  return isNil ? undefined : line.slice(start, start + length);
}

export function digitsOf(line: string, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) value = value * 10 + line.charCodeAt(at) - ZERO;
  return value;
}

/** Fills in the element whose id is at `start`. Gives the place after it, or -1 if it is malformed. */
function readElement(line: string, start: number, element: StructuredElement): number {
  let at = endOfName(line, start);
  if (at === start) return -1;
  element.id = line.slice(start, at);

  while (line.charCodeAt(at) === SPACE) {
    const nameEnd = endOfName(line, ++at);
    if (nameEnd === at) continue;
    if (line.charCodeAt(nameEnd) !== EQUALS || line.charCodeAt(nameEnd + 1) !== QUOTE) return -1;

    let end = line.indexOf('"', nameEnd + 2);
    if (end < 0) return -1;
    let value = line.slice(nameEnd + 2, end);
    if (value.includes("\\")) {
      end = endOfEscapedValue(line, nameEnd + 2);
      // The RFC knows three escapes, and wants any other backslash kept.
      value = line.slice(nameEnd + 2, end).replace(/\\(["\\\]])/g, "$1");
    }
    element.parameters = appended(element.parameters, [line.slice(at, nameEnd), value]);
    at = end + 1;
  }
  return line.charCodeAt(at) === CLOSE ? at + 1 : -1;
}

function endOfEscapedValue(line: string, start: number): number {
  let at = start;
  while (at < line.length && line.charCodeAt(at) !== QUOTE) {
    at += line.charCodeAt(at) === BACKSLASH ? 2 : 1;
  }
  return at;
}

function endOfName(line: string, start: number): number {
  let at = start;
  for (; at < line.length; at++) {
    const code = line.charCodeAt(at);
    if (code === SPACE || code === EQUALS || code === CLOSE || code === QUOTE) break;
  }
  return at;
}
