import { MAX_PRIORITY, messageWithoutHeader, type SyslogMessage } from "./message";
import { parseRfc3164 } from "./rfc3164";
import { digitsOf, parseRfc5424 } from "./rfc5424";
import type { YearRule } from "./timestamp";

export const SYSLOG_FORMATS = ["rfc5424", "rfc3164", "auto"] as const;
export type SyslogFormat = (typeof SYSLOG_FORMATS)[number];

const PRIORITY = /<\d{1,3}>/y;
/** A priority, a version, and the start of a time. */
const OPENING_OF_RFC_5424 = /<\d{1,3}>(?=[1-9]\d? (?:- |\d{4}-\d\d-))/y;

/** Never throws: a line that does not parse comes back whole, with its `problem`. */
export function parseSyslog(line: string, format: SyslogFormat, yearRule: YearRule): SyslogMessage {
  const modernStart = endOfMatch(OPENING_OF_RFC_5424, line);
  const start = modernStart || endOfMatch(PRIORITY, line);
  const priority = start > 0 ? digitsOf(line, 1, start - 1) : undefined;
  if (priority !== undefined && priority > MAX_PRIORITY) {
    return messageWithoutHeader(undefined, line, `the priority is above ${MAX_PRIORITY}`);
  }

  if (priority !== undefined && modernStart > 0) {
    if (format !== "rfc3164") return parseRfc5424(line, priority, start);
    return messageWithoutHeader(priority, line, wrongFormat("this is RFC 5424", "rfc5424"));
  }
  if (format !== "rfc5424") return parseRfc3164(line, priority, start, yearRule);
  return messageWithoutHeader(priority, line, wrongFormat("this is not RFC 5424", "rfc3164"));
}

/** 0 if the line does not open with it. */
function endOfMatch(pattern: RegExp, line: string): number {
  pattern.lastIndex = 0;
  return pattern.test(line) ? pattern.lastIndex : 0;
}

function wrongFormat(cause: string, better: SyslogFormat): string {
  return `${cause}; set the listener's syslog_format to "auto" or "${better}"`;
}
