import type { Instant, StructuredElement, SyslogMessage } from "./message";
import { formatBsdTime, formatRfc3339 } from "./timestamp";

export type OutgoingMessage = Omit<SyslogMessage, "problem"> & { priority: number; time: Instant };

const NOT_IN_FIELD = /[^!-~]/g;
const NOT_IN_NAME = /[^!#-<>-\\^-~]/g;
const NOT_IN_TAG = /[^!-9;-Z\\^-~]/g;
const ESCAPED_IN_VALUE = /["\\\]]/g;
const LINE_BREAKS = /[\n\r\0]/g;

export function formatRfc5424(message: OutgoingMessage): string {
  const { priority, version = 1, time, text } = message;
  const header =
    `<${priority}>${version} ${formatRfc3339(time)} ${field(message.hostname, 255)} ` +
    `${field(message.appName, 48)} ${field(message.procId, 128)} ${field(message.msgId, 32)} ` +
    formatStructuredData(message.structuredData);
  return text === "" ? header : `${header} ${text}`;
}

export function formatRfc3164(message: OutgoingMessage): string {
  const { priority, time, hostname, appName, text } = message;
  const tag = appName ? ` ${replace(appName, NOT_IN_TAG, "_")}:` : "";
  return `<${priority}>${formatBsdTime(time)} ${field(hostname, 255)}${tag}${text && ` ${text}`}`;
}

/** Whatever it holds, a field stays one field. */
function field(value: string | undefined, maxLength: number): string {
  return value ? replace(value.slice(0, maxLength), NOT_IN_FIELD, "_") : "-";
}

function formatStructuredData(elements: readonly StructuredElement[]): string {
  let text = "";
  for (const { id, parameters } of elements) {
    text += `[${name(id)}`;
    for (const [key, value] of parameters) {
      text += ` ${name(key)}="${replace(value, ESCAPED_IN_VALUE, "\\$&")}"`;
    }
    text += "]";
  }
  return text || "-";
}

function name(text: string): string {
  return replace(text.slice(0, 32), NOT_IN_NAME, "_") || "_";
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

/** A message after its length. The closing line feed is counted, as the Collector counts it. */
export function frameByCount(message: string): string {
  return `${Buffer.byteLength(message) + 1} ${message}\n`;
}
