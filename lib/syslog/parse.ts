import { MAX_PRIORITY, messageWithoutHeader, type SyslogMessage } from "./message";
import { parseRfc3164 } from "./rfc3164";
import { digitsOf, parseRfc5424 } from "./rfc5424";
import type { YearRule } from "./timestamp";

export const SYSLOG_FORMATS = ["rfc5424", "rfc3164", "auto"] as const;
export type SyslogFormat = (typeof SYSLOG_FORMATS)[number];

const PRIORITY = /<\d{1,3}>/y;
const VERSION_AND_TIME = /[1-9]\d? (?:- |\d{4}-\d\d-)/y;

/** Never throws: a line that does not parse comes back whole, with its `problem`. */
export function parseSyslog(line: string, format: SyslogFormat, yearRule: YearRule): SyslogMessage {
  PRIORITY.lastIndex = 0;
  const start = PRIORITY.test(line) ? PRIORITY.lastIndex : 0;
  const priority = start > 0 ? digitsOf(line, 1, start - 1) : undefined;
  if (priority !== undefined && priority > MAX_PRIORITY) {
    return messageWithoutHeader(undefined, line, `the priority is above ${MAX_PRIORITY}`);
  }

  VERSION_AND_TIME.lastIndex = start;
  if (priority !== undefined && VERSION_AND_TIME.test(line)) {
    if (format !== "rfc3164") return parseRfc5424(line, priority, start);
    return messageWithoutHeader(priority, line, wrongFormat("this is RFC 5424", "rfc5424"));
  }
  if (format !== "rfc5424") return parseRfc3164(line, priority, start, yearRule);
  return messageWithoutHeader(priority, line, wrongFormat("this is not RFC 5424", "rfc3164"));
}

function wrongFormat(cause: string, better: SyslogFormat): string {
  return `${cause}; set the listener's syslog_format to "auto" or "${better}"`;
}
