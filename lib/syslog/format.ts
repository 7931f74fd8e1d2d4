import { MAX_PRIORITY, type Instant, type StructuredElement, type SyslogMessage } from "./message";
import { formatBsdTime, formatRfc3339 } from "./timestamp";

export type OutgoingMessage = Omit<SyslogMessage, "problem"> & { priority: number; time: Instant };

const NOT_IN_FIELD = /[^!-~]/g;
const NOT_IN_NAME = /[^!#-<>-\\^-~]/g;
const NOT_IN_TAG = /[^!-9;-Z\\^-~]/g;
const ESCAPED_IN_VALUE = /["\\\]]/g;
const LINE_BREAKS = /[\n\r\0]/g;

const OPENINGS = Array.from({ length: MAX_PRIORITY + 1 }, (_, priority) => `<${priority}>1 `);

const msgId = likeLastTime((value?: string) => ` ${field(value, 32)} `);
const elementStart = likeLastTime((id: string) => `[${name(id)}`);
const parameterStart = likeLastTime((key: string) => ` ${name(key)}="`);

export function formatRfc5424(message: OutgoingMessage): string {
  const { priority, version = 1, time, text } = message;
  const opening = version === 1 ? OPENINGS[priority] : `<${priority}>${version} `;
  const header =
    `${opening}${formatRfc3339(time)} ${field(message.hostname, 255)} ${field(message.appName, 48)} ` +
    `${field(message.procId, 128)}${msgId(message.msgId)}${formatStructuredData(message.structuredData)}`;
  return text === "" ? header : `${header} ${text}`;
}

export function formatRfc3164(message: OutgoingMessage): string {
  const { priority, time, hostname, appName, text } = message;
  const tag = appName ? ` ${replace(appName, NOT_IN_TAG, "_")}:` : "";
  return `<${priority}>${formatBsdTime(time)} ${field(hostname, 255)}${tag}${text && ` ${text}`}`;
}

/** Whatever it holds, a field stays one field. */
function field(value: string | undefined, maxLength: number): string {
  return value ? replace(cut(value, maxLength), NOT_IN_FIELD, "_") : "-";
}

function formatStructuredData(elements: readonly StructuredElement[]): string {
  let text = "";
  for (const { id, parameters } of elements) {
    text += elementStart(id);
    for (const parameter of parameters) {
      text += `${parameterStart(parameter[0])}${replace(parameter[1], ESCAPED_IN_VALUE, "\\$&")}"`;
    }
    text += "]";
  }
  return text || "-";
}

function name(text: string): string {
  return replace(cut(text, 32), NOT_IN_NAME, "_") || "_";
}

/** These mostly repeat from one line to the next. */
function likeLastTime<Text extends string | undefined>(
  format: (text: Text) => string,
): (text: Text) => string {
  let last: { text: Text; result: string } | undefined;
  return (text) => {
    if (last === undefined || last.text !== text) last = { text, result: format(text) };
    return last.result;
  };
}

function cut(text: string, maxLength: number): string {
  return text.length > maxLength ? text.slice(0, maxLength) : text;
}

/** Nearly every text is clean, and a test is much quicker than a replacement. */
function replace(text: string, pattern: RegExp, replacement: string): string {
  return pattern.test(text) ? text.replace(pattern, replacement) : text;
}

/** A message on a line of its own. Breaks become octal escapes, as rsyslog writes them. */
export function frameByLine(message: string): string {
  const escape = (character: string): string =>
    `#${character.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `${LINE_BREAKS.test(message) ? message.replace(LINE_BREAKS, escape) : message}\n`;
}

/** The same for many, and much quicker if none holds a break. */
export function frameAllByLine(messages: readonly string[]): string {
  const text = [...messages, ""].join("\n");
  let lineFeeds = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) lineFeeds++;
  const isClean = lineFeeds === messages.length && !text.includes("\r") && !text.includes("\0");
  return isClean ? text : messages.map(frameByLine).join("");
}

/** A message after its length. The closing line feed is counted, as the Collector counts it. */
export function frameByCount(message: string): string {
  return `${Buffer.byteLength(message) + 1} ${message}\n`;
}
